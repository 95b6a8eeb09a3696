// `explain -c`: what each rule makes of a line.
#pragma once

#include <string_view>

#include "cli/patterns.hpp"
#include "output/console.hpp"

namespace logtrip::cli {

// For each record in the text: its time and fields, and the clause by which each rule took or refused it.
void explain_rules(Setup setup, std::string_view text, Console& console);

}  // namespace logtrip::cli
