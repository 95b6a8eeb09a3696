#include "core/spelling.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "core/text.hpp"

namespace logtrip {
namespace {

constexpr std::size_t longest_word = 80;

// Insertions, deletions, replacements and swaps of neighbours each count one.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> older(to.size() + 1);
  std::vector<std::size_t> above(to.size() + 1);
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (std::size_t i = 1; i <= from.size(); ++i) {
    older.swap(above);
    above.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::optional<std::string_view> nearest(std::string_view typed, std::span<const std::string_view> candidates) {
  if (typed.size() > longest_word) {
    return std::nullopt;
  }
  const std::string lower = ascii_lower(typed);
  std::size_t to_beat = std::clamp<std::size_t>(lower.size() / 3, 1, 3) + 1;
  std::optional<std::string_view> best;
  for (const std::string_view candidate : candidates) {
    if (candidate.size() > longest_word) {
      continue;
    }
    const std::string other = ascii_lower(candidate);
    // "warn" for "warning", "regexes" for "regex"
    const bool same_stem =
        std::min(lower.size(), other.size()) >= 3 && (other.starts_with(lower) || lower.starts_with(other));
    const std::size_t distance = edit_distance(lower, other);
    if (distance < to_beat || (same_stem && !best)) {
      to_beat = std::min(to_beat, distance);
      best = candidate;
    }
  }
  return best;
}

std::string did_you_mean(std::string_view typed, std::span<const std::string> known) {
  const std::vector<std::string_view> candidates{known.begin(), known.end()};
  const std::optional<std::string_view> near = nearest(typed, candidates);
  return near ? R"(; did you mean ")" + std::string{*near} + R"("?)" : "";
}

}  // namespace logtrip
