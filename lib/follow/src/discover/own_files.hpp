// The files that logtrip writes itself. Following one would turn each alert into another.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "os/file_system.hpp"

namespace logtrip::follow {

class OwnFiles {
 public:
  explicit OwnFiles(os::FileSystem& files) : files_(files) {}

  void assign(std::span<const std::string> paths) { paths_.assign(paths.begin(), paths.end()); }

  // Links are resolved on first use after this, since an own file may be made at any time.
  void refresh() { real_paths_.clear(); }

  // Takes a path with no links in it. Throws Fault.
  [[nodiscard]] bool includes(const std::string& real_path);

 private:
  [[nodiscard]] std::string resolve(const std::string& path) const;

  os::FileSystem& files_;
  std::vector<std::string> paths_;
  std::vector<std::string> real_paths_;
};

}  // namespace logtrip::follow
