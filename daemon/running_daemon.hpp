// Which daemon `status` and `mute` mean.
#pragma once

#include <string>

#include "arguments.hpp"

namespace logtrip::cli {

// The state directory that `run` would choose. The config is read only if --state-dir is not given, and may be faulty,
// as it is after a refused reload. Throws Error.
[[nodiscard]] std::string running_state_directory(const Arguments& arguments);

}  // namespace logtrip::cli
