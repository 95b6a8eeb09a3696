#pragma once

#include <vector>

#include "parse/parser.hpp"

namespace logtrip::parse {

// Takes at least one, and `syslog` at most once.
[[nodiscard]] ParserPtr list_of(std::vector<ParserPtr> parsers);

}  // namespace logtrip::parse
