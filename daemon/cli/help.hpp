// The texts of --help.
#pragma once

#include <span>
#include <string>

#include "cli/command.hpp"

namespace logtrip::cli {

[[nodiscard]] std::string overview_of(std::span<const Command* const> commands);
[[nodiscard]] std::string help_for(const Command& command);

}  // namespace logtrip::cli
