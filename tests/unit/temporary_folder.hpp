// A directory that goes, with all in it, when the test ends.
#pragma once

#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <string>
#include <string_view>

#include "core/error.hpp"

namespace logtrip {

class TemporaryFolder {
 public:
  // In memory, where the machine offers that, a flush costs nothing.
  enum class Kept { on_disk, in_memory };

  TemporaryFolder() : TemporaryFolder(Kept::on_disk) {}
  explicit TemporaryFolder(Kept kept) : root_(parent_for(kept) / "logtrip-XXXXXX") {
    if (::mkdtemp(root_.data()) == nullptr) {
      throw system_fault("cannot make " + root_, errno);
    }
  }
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(root_, ignored);
  }

  [[nodiscard]] const std::string& root() const { return root_; }
  [[nodiscard]] std::string path(std::string_view name) const { return root_ + '/' + std::string{name}; }

 private:
  static std::filesystem::path parent_for(Kept kept) {
    const bool in_memory = kept == Kept::in_memory && ::access("/dev/shm", W_OK) == 0;
    return std::filesystem::canonical(in_memory ? "/dev/shm" : std::filesystem::temp_directory_path());
  }

  std::string root_;
};

}  // namespace logtrip
