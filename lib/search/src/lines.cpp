#include "search/lines.hpp"

#include <cstring>

namespace logtrip::search {

LineSpan line_around(std::string_view block, std::size_t offset) {
  const auto* previous = static_cast<const char*>(::memrchr(block.data(), '\n', offset));
  return {previous == nullptr ? 0 : static_cast<std::size_t>(previous - block.data()) + 1,
          std::min(block.find('\n', offset), block.size())};
}

void all_lines(std::string_view block, LineList& lines) {
  lines.clear();
  for (std::size_t begin = 0; begin < block.size(); begin = lines.back().end + 1) {
    lines.push_back({begin, std::min(block.find('\n', begin), block.size())});
  }
}

void merge_appended(LineList& lines, std::size_t old_count) {
  if (old_count == 0 || old_count == lines.size()) {
    return;
  }
  std::inplace_merge(lines.begin(), lines.begin() + static_cast<std::ptrdiff_t>(old_count), lines.end(),
                     [](LineSpan one, LineSpan two) { return one.begin < two.begin; });
  lines.erase(std::unique(lines.begin(), lines.end()), lines.end());
}

}  // namespace logtrip::search
