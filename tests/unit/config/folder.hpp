// A temporary directory to write configs into.
#pragma once

#include <string>
#include <string_view>

#include "config/load.hpp"

namespace logtrip::config {

class Folder {
 public:
  Folder();
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder();

  [[nodiscard]] std::string path(std::string_view name) const { return root_ + std::string{name}; }
  void write(std::string_view name, std::string_view content) const;

  // These write `yaml` to c.yaml and load it. The second gives the diagnostics, one a line, less the folder's name.
  [[nodiscard]] spec::Config config(std::string_view yaml) const;
  [[nodiscard]] std::string faults(std::string_view yaml, LoadOptions options = {}) const;

 private:
  [[nodiscard]] std::string describe(const Loaded& loaded) const;

  std::string root_;
};

}  // namespace logtrip::config
