// Unpacks gzip, zstd, xz and bzip2 as a stream, in bounded memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/error.hpp"

namespace logtrip::follow {

enum class Packing : std::uint8_t { none, gzip, zstd, xz, bzip2 };

inline constexpr std::size_t max_magic_size = 10;

// Nothing while these first bytes are only the start of a magic number.
[[nodiscard]] std::optional<Packing> packing_of(std::string_view head);

// The archive is at fault, not the system: trying again will not help.
class BadArchive : public Error {
 public:
  using Error::Error;
};

class Codec;

// Takes any number of members, frames or streams, and zero padding after them.
class Decompressor {
 public:
  // Gives the next stored bytes, and 0 at their end. What it throws passes through read().
  using Supply = std::function<std::size_t(std::span<char>)>;

  Decompressor(Packing packing, std::string name, Supply supply);
  Decompressor(const Decompressor&) = delete;
  Decompressor& operator=(const Decompressor&) = delete;
  ~Decompressor();

  // 0 at the end. Asks for more input only when it has no output, so a pipe's data is never held back.
  // Throws BadArchive once all that came before the fault has been given.
  [[nodiscard]] std::size_t read(std::span<char> buffer);

 private:
  [[nodiscard]] bool refill();

  std::unique_ptr<Codec> codec_;
  std::string name_;
  Supply supply_;
  std::string storage_;
  std::string_view pending_;  // of storage_
  bool inside_frame_ = false;
  bool may_hold_output_ = false;
  std::optional<std::string> fault_;
};

}  // namespace logtrip::follow
