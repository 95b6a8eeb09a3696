// The file under a file sink: opening, reading back, syncing and rotating it.
#pragma once

#include <sys/stat.h>

#include <cstdint>
#include <string>

#include "os/descriptor.hpp"

namespace logtrip::sinks {

class AlertFile {
 public:
  explicit AlertFile(std::string path) : path_(std::move(path)) {}

  // Opens what the path names now, unless that is open already, and learns its size. Throws Error.
  void refresh();

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] int descriptor() const { return file_.get(); }

  // A pipe, a device, or our own standard output. Nothing below applies to one.
  [[nodiscard]] bool is_stream() const { return is_stream_; }

  // As of the last refresh().
  [[nodiscard]] std::uint64_t inode() const { return status_.st_ino; }
  [[nodiscard]] std::uint64_t size() const { return static_cast<std::uint64_t>(status_.st_size); }

  // Fewer bytes at the end of the file. Throws Error.
  [[nodiscard]] std::string read(std::uint64_t offset, std::size_t size) const;

  // Adds a newline if someone left the file without one at its end. Throws Error.
  void end_last_line();

  // Takes back our own last bytes, unless the size shows that someone else has written meanwhile.
  void cut(std::uint64_t expected_size, std::uint64_t new_size) const;

  // These return 0 or an errno.
  [[nodiscard]] int sync() const;
  [[nodiscard]] int rotate(std::size_t max_files) const;

 private:
  void open();

  std::string path_;
  os::Descriptor file_;
  struct stat status_ = {};
  bool is_stream_ = false;
};

}  // namespace logtrip::sinks
