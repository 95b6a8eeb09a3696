#include "follow/input.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <utility>

#include "core/error.hpp"
#include "os/descriptor.hpp"
#include "os/file_system.hpp"
#include "read/decompressor.hpp"

namespace logtrip::follow {
namespace {

class DescriptorInput final : public Input {
 public:
  DescriptorInput(os::Descriptor file, std::string name) : file_(std::move(file)), name_(std::move(name)) {
    const os::Outcome<os::FileInfo> info = os::SystemFileSystem{}.inspect_open(file_.get());
    if (!info) {
      throw system_fault("cannot read " + name_, info.error);
    }
    if (info.value.kind == os::FileKind::directory) {
      throw system_fault("cannot read " + name_, EISDIR);
    }
    if (info.value.kind == os::FileKind::regular) {
      peek_at_file(info.value);
    }
  }

  std::size_t read(std::span<char> buffer) override {
    if (!packing_) {
      peek_at_pipe();
    }
    if (packing_ == Packing::none) {
      return read_stored(buffer);
    }
    if (!decompressor_) {
      decompressor_.emplace(*packing_, name_, [this](std::span<char> to) { return read_stored(to); });
    }
    return decompressor_->read(buffer);
  }

  [[nodiscard]] std::uint64_t stored_bytes_read() const override { return stored_bytes_read_; }
  [[nodiscard]] std::optional<std::uint64_t> stored_size() const override { return stored_size_; }
  [[nodiscard]] std::optional<TimePoint> modified() const override { return modified_; }
  [[nodiscard]] int plain_descriptor() const override { return allows_pread_ ? file_.get() : -1; }

 private:
  void peek_at_file(const os::FileInfo& info) {
    modified_ = info.modified;
    // Standard input may have been read in part. Files under /proc claim to be empty, and are read like pipes.
    const off_t position = ::lseek(file_.get(), 0, SEEK_CUR);
    if (position < 0 || info.size == 0) {
      return;
    }
    const auto start = static_cast<std::uint64_t>(position);
    std::array<char, max_magic_size> head{};
    const os::Outcome<std::size_t> size = os::SystemFileSystem{}.read_at(file_.get(), start, head);
    if (!size) {
      throw system_fault("cannot read " + name_, size.error);
    }
    packing_ = packing_of({head.data(), size.value}).value_or(Packing::none);
    stored_size_ = info.size - std::min(start, info.size);
    allows_pread_ = start == 0 && packing_ == Packing::none;
  }

  void peek_at_pipe() {
    while (!packing_) {
      std::array<char, max_magic_size> more{};
      const std::size_t size = os::read_some(file_.get(), more, name_);
      peeked_.append(more.data(), size);
      at_end_ = size == 0;
      packing_ = at_end_ ? Packing::none : packing_of(peeked_);
    }
  }

  std::size_t read_stored(std::span<char> buffer) {
    std::size_t size = peeked_.copy(buffer.data(), buffer.size());
    peeked_.erase(0, size);
    if (size == 0 && !at_end_) {
      size = os::read_some(file_.get(), buffer, name_);
    }
    stored_bytes_read_ += size;
    return size;
  }

  os::Descriptor file_;
  std::string name_;
  std::optional<Packing> packing_;
  std::optional<Decompressor> decompressor_;
  std::string peeked_;   // taken from a pipe to learn its packing, and not given out yet
  bool at_end_ = false;  // a terminal reports its end only once
  bool allows_pread_ = false;
  std::uint64_t stored_bytes_read_ = 0;
  std::optional<std::uint64_t> stored_size_;
  std::optional<TimePoint> modified_;
};

}  // namespace

std::unique_ptr<Input> open_input(const std::string& path) {
  const bool is_standard_input = path == "-";
  std::string name = is_standard_input ? "standard input" : path;
  os::Descriptor file{is_standard_input ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                        : ::open(path.c_str(), O_RDONLY | O_NOCTTY | O_CLOEXEC)};
  if (!file) {
    const int fault = errno;
    throw system_fault("cannot read " + name, fault);
  }
  return std::make_unique<DescriptorInput>(std::move(file), std::move(name));
}

}  // namespace logtrip::follow
