// Where the daemon keeps its state.
#pragma once

#include <string>

#include "cli/arguments.hpp"
#include "config/config.hpp"

namespace logtrip::cli {

// The first of --state-dir, the config's state_dir, $STATE_DIRECTORY, $XDG_STATE_HOME/logtrip and
// $HOME/.local/state/logtrip, as an absolute path. Throws UsageError if there is none.
[[nodiscard]] std::string state_directory(const Arguments& arguments, const config::Config& config);

// The state directory that `run` would choose. The config is read only if --state-dir is not given, and may be faulty,
// as it is after a refused reload. Throws Error.
[[nodiscard]] std::string running_state_directory(const Arguments& arguments);

}  // namespace logtrip::cli
