// Where the daemon keeps its state.
#pragma once

#include <string>

#include "arguments.hpp"
#include "config/config.hpp"

namespace logtrip::cli {

// The first of --state-dir, the config's state_dir, $STATE_DIRECTORY, $XDG_STATE_HOME/logtrip and
// $HOME/.local/state/logtrip, as an absolute path. Throws UsageError if there is none.
[[nodiscard]] std::string state_directory(const Arguments& arguments, const config::Config& config);

}  // namespace logtrip::cli
