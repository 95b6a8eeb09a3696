// Lists of the lines of a block, in order.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string_view>
#include <vector>

#include "logtrip/match/pattern_set.hpp"

namespace logtrip::search {

using LineSpan = match::LineSpan;
using LineList = std::vector<LineSpan>;

// The line that holds the byte at `offset`.
[[nodiscard]] LineSpan line_around(std::string_view block, std::size_t offset);

// Replaces `lines` with every line of the block.
void all_lines(std::string_view block, LineList& lines);

// Restores order, and drops repeats, after lines were appended in order behind the first `old_count`.
void merge_appended(LineList& lines, std::size_t old_count);

[[nodiscard]] inline std::string_view without_cr(std::string_view line) {
  return line.ends_with('\r') ? line.substr(0, line.size() - 1) : line;
}

[[nodiscard]] inline std::string_view text_of(LineSpan line, std::string_view block) {
  return without_cr(block.substr(line.begin, line.end - line.begin));
}

}  // namespace logtrip::search
