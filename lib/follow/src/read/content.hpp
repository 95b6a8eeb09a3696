// The bytes of one open file by offset, whether it is plain or an archive.
#pragma once

#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "os/file_system.hpp"
#include "read/decompressor.hpp"

namespace logtrip::follow {

// A system call failed. Thrown inside the follower only, where it abandons a step that has changed nothing yet.
struct Fault {
  std::string path;
  int error = 0;
};

// The error for files that changed under a step, which is then worth repeating at once.
inline constexpr int overtaken = EAGAIN;

template <typename Value>
Value or_fault(os::Outcome<Value> outcome, const std::string& path) {
  if (!outcome) {
    throw Fault{path, outcome.error};
  }
  return std::move(outcome.value);
}

// Everything here throws Fault.
class Content {
 public:
  // The path must still lead to `expected`. With `unpack`, the first bytes decide whether it is an archive.
  Content(os::FileSystem& files, std::string path, const os::FileId& expected, bool unpack);

  // Fills the buffer, unless the content ends first. An archive can step back by max_history for free; any further
  // means unpacking it again from its start.
  [[nodiscard]] std::size_t read_at(std::uint64_t offset, std::span<char> buffer);

  // Without the NULs that pad its end. Unpacks all of an archive.
  [[nodiscard]] std::uint64_t size();
  [[nodiscard]] bool is_longer_than(std::uint64_t length);

  // The length of a hole at the start, if it is long enough to be worth skipping and data follows; otherwise 0.
  [[nodiscard]] std::uint64_t leading_hole();

  [[nodiscard]] os::Outcome<os::FileInfo> inspect() const { return files_.inspect_open(file_.get()); }
  [[nodiscard]] bool packed() const { return packing_ != Packing::none; }

  // Why an archive ended early, once a read has come that far.
  [[nodiscard]] const std::optional<std::string>& damage() const { return damage_; }

 private:
  static constexpr std::size_t max_history = 8192;

  std::uint64_t end_of_extents(std::uint64_t stored_size);
  std::uint64_t end_of_text(std::uint64_t stored_size);
  void rewind();
  std::size_t unpack(std::span<char> buffer);
  void skip_to(std::uint64_t offset);

  os::FileSystem& files_;
  std::string path_;
  os::Descriptor file_;
  Packing packing_ = Packing::none;

  std::unique_ptr<Decompressor> decompressor_;
  std::uint64_t stored_offset_ = 0;
  std::uint64_t position_ = 0;
  std::uint64_t text_end_ = 0;  // behind the last byte before position_ that is no NUL
  std::string history_;         // the bytes just before position_
  std::optional<std::string> damage_;
};

}  // namespace logtrip::follow
