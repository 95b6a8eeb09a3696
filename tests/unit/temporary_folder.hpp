// A directory that goes, with all in it, when the test ends.
#pragma once

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <string>
#include <string_view>

#include "core/error.hpp"

namespace logtrip {

class TemporaryFolder {
 public:
  TemporaryFolder() : root_(std::filesystem::canonical(std::filesystem::temp_directory_path()) / "logtrip-XXXXXX") {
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
  std::string root_;
};

}  // namespace logtrip
