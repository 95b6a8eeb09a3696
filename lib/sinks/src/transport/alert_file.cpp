#include "transport/alert_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <optional>

#include "core/error.hpp"

namespace logtrip::sinks {
namespace {

// Alerts hold log text.
constexpr mode_t directory_mode = 0750;
constexpr mode_t file_mode = 0640;

[[noreturn]] void fail(const char* verb, const std::string& path) {
  const int fault = errno;
  throw system_fault(std::string{"cannot "} + verb + ' ' + path, fault);
}

bool same_file(const struct stat& one, const struct stat& other) {
  return one.st_dev == other.st_dev && one.st_ino == other.st_ino;
}

// /dev/stdout and the like. Under systemd they are sockets, which cannot be opened by name, and they are never ours to
// rotate.
std::optional<int> standard_stream_behind(const std::string& path, const struct stat& target) {
  std::error_code ignored;
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
    struct stat status = {};
    if (::fstat(stream, &status) == 0 && same_file(status, target) && std::filesystem::is_symlink(path, ignored)) {
      return stream;
    }
  }
  return std::nullopt;
}

// Makes a new name outlast a power cut, where the file system allows it.
void sync_directory(const std::filesystem::path& path) {
  if (const os::Descriptor directory{::open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)}) {
    ::fsync(directory.get());
  }
}

void make_directories_above(const std::string& path) {
  std::filesystem::path made;
  for (const auto& part : std::filesystem::path{path}.parent_path()) {
    made /= part;
    if (::mkdir(made.c_str(), directory_mode) == 0) {
      sync_directory(made.parent_path());
    } else if (errno != EEXIST) {
      fail("make a directory for", path);
    }
  }
}

}  // namespace

void AlertFile::refresh() {
  if (struct stat named{}; !file_ || ::stat(path_.c_str(), &named) != 0 || !same_file(named, status_)) {
    file_ = {};
    open();
  }
  if (::fstat(file_.get(), &status_) != 0) {
    fail("examine", path_);
  }
}

void AlertFile::open() {
  struct stat target = {};
  const bool exists = ::stat(path_.c_str(), &target) == 0;
  const std::optional<int> standard = exists ? standard_stream_behind(path_, target) : std::nullopt;
  is_stream_ = standard || (exists && !S_ISREG(target.st_mode));
  if (!exists) {
    make_directories_above(path_);
  }
  // With O_NONBLOCK, a FIFO that has no reader is a failure and not a hang.
  const int flags = O_APPEND | O_CLOEXEC | O_NOCTTY | (is_stream_ ? O_WRONLY | O_NONBLOCK : O_RDWR | O_CREAT);
  file_ = os::Descriptor{standard ? ::fcntl(*standard, F_DUPFD_CLOEXEC, 0) : ::open(path_.c_str(), flags, file_mode)};
  if (!file_) {
    fail("open", path_);
  }
  if (!exists) {
    sync_directory(std::filesystem::path{path_}.parent_path());
  }
}

std::string AlertFile::read(std::uint64_t offset, std::size_t size) const {
  std::string bytes(size, '\0');
  const ssize_t found = ::pread(file_.get(), bytes.data(), size, static_cast<off_t>(offset));
  if (found < 0) {
    fail("read", path_);
  }
  bytes.resize(static_cast<std::size_t>(found));
  return bytes;
}

void AlertFile::end_last_line() {
  if (size() == 0 || read(size() - 1, 1) == "\n") {
    return;
  }
  if (::write(file_.get(), "\n", 1) != 1) {
    fail("write to", path_);
  }
  ++status_.st_size;
}

void AlertFile::cut(std::uint64_t expected_size, std::uint64_t new_size) const {
  struct stat status = {};
  if (::fstat(file_.get(), &status) == 0 && static_cast<std::uint64_t>(status.st_size) == expected_size) {
    // If this fails, the next attempt finds the bytes and completes their line.
    [[maybe_unused]] const int ignored = ::ftruncate(file_.get(), static_cast<off_t>(new_size));
  }
}

int AlertFile::sync() const { return ::fdatasync(file_.get()) == 0 || errno == EINVAL ? 0 : errno; }

int AlertFile::rotate(std::size_t max_files) const {
  const auto name = [&](std::size_t age) { return age == 0 ? path_ : path_ + '.' + std::to_string(age); };
  // Only files before the first gap move, so repeating a rotation that failed halfway pushes no more of them out.
  std::size_t gap = 1;
  while (gap < max_files && ::access(name(gap).c_str(), F_OK) == 0) {
    ++gap;
  }
  for (; gap > 0; --gap) {
    const std::string from = name(gap - 1);
    const std::string to = name(gap);
    if (std::rename(from.c_str(), to.c_str()) != 0) {
      return errno;
    }
  }
  return 0;
}

}  // namespace logtrip::sinks
