// A temporary directory, logtrip's own messages and a full disk, for the tests of state and delivery.
#pragma once

#include <sys/resource.h>

#include <algorithm>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

#include "core/error.hpp"
#include "core/log.hpp"
#include "temporary_folder.hpp"

namespace logtrip::state {

class Scratch : public TemporaryFolder {
 public:
  // Empty if there is no such file.
  [[nodiscard]] std::string read(const std::string& name) const {
    std::ostringstream bytes;
    bytes << std::ifstream{path(name), std::ios::binary}.rdbuf();
    return bytes.str();
  }

  void write(const std::string& name, std::string_view bytes, std::ios::openmode mode = std::ios::trunc) const {
    std::ofstream{path(name), std::ios::binary | mode} << bytes;
  }

  // Sorted.
  [[nodiscard]] std::vector<std::string> names_starting(std::string_view prefix) const {
    std::vector<std::string> names;
    for (const auto& entry : std::filesystem::directory_iterator{root()}) {
      if (const std::string name = entry.path().filename(); name.starts_with(prefix)) {
        names.push_back(name);
      }
    }
    std::sort(names.begin(), names.end());
    return names;
  }
};

class Messages {
 public:
  Messages() {
    log::redirect([this](log::Level, std::string_view message) { lines_.emplace_back(message); });
  }
  Messages(const Messages&) = delete;
  Messages& operator=(const Messages&) = delete;
  ~Messages() { log::redirect({}); }

  [[nodiscard]] std::ptrdiff_t holding(std::string_view part) const {
    return std::count_if(lines_.begin(), lines_.end(),
                         [&](const std::string& line) { return line.find(part) != std::string::npos; });
  }

 private:
  std::vector<std::string> lines_;
};

// While it lives, no file of this process can be written past `size`. That includes the test's own report.
class FullDisk {
 public:
  explicit FullDisk(rlim_t size) : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    ::getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit limit{size, before_.rlim_max};
    ::setrlimit(RLIMIT_FSIZE, &limit);
  }
  FullDisk(const FullDisk&) = delete;
  FullDisk& operator=(const FullDisk&) = delete;
  ~FullDisk() {
    ::setrlimit(RLIMIT_FSIZE, &before_);
    std::signal(SIGXFSZ, handler_);
  }

 private:
  void (*handler_)(int);
  rlimit before_{};
};

}  // namespace logtrip::state
