// The config that -c names.
#pragma once

#include <string>

#include "arguments.hpp"
#include "config/load.hpp"

namespace logtrip::cli {

// Throws UsageError if there are several.
[[nodiscard]] std::string config_path(const Arguments& arguments);

// To standard error, as FILE:LINE:COLUMN: lines that an editor can jump to.
void print_diagnostics(const config::Loaded& loaded);

// Prints the diagnostics. Throws Error if any of them is an error.
[[nodiscard]] spec::Config load_config(const std::string& path, config::LoadOptions options = {});

}  // namespace logtrip::cli
