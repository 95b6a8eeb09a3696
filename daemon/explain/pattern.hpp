// `explain -e`: how one pattern is looked for in one text.
#pragma once

#include <string_view>

#include "output/console.hpp"
#include "search/term_set.hpp"

namespace logtrip::cli {

// For a literal, its failure table and its automaton's walk; for a regex, the literals that wake it. Throws Error.
void explain_pattern(const search::Term& term, std::string_view text, Console& console);

}  // namespace logtrip::cli
