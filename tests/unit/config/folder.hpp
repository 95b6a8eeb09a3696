// A temporary directory to write configs into.
#pragma once

#include <string>
#include <string_view>

#include "config/load.hpp"
#include "temporary_folder.hpp"

namespace logtrip::config {

using namespace settings;

class Folder : public TemporaryFolder {
 public:
  void write(std::string_view name, std::string_view content) const;

  // These write `yaml` to c.yaml and load it. The second gives the diagnostics, one a line, less the folder's name.
  [[nodiscard]] Config config(std::string_view yaml) const;
  [[nodiscard]] std::string faults(std::string_view yaml, LoadOptions options = {}) const;

 private:
  [[nodiscard]] std::string describe(const Loaded& loaded) const;
};

}  // namespace logtrip::config
