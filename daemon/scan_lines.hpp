// `scan -e` and `scan -f` as grep would do them, with no rules in between.
#pragma once

#include <cstddef>
#include <span>
#include <string>

#include "command.hpp"
#include "console.hpp"
#include "patterns.hpp"

namespace logtrip::cli {

enum class LineReport { rows, count };

// A file that cannot be read is reported, and the others are still read.
[[nodiscard]] ExitStatus scan_lines(TypedPatterns patterns, std::span<const std::string> paths, LineReport report,
                                    std::size_t threads, Console& console);

}  // namespace logtrip::cli
