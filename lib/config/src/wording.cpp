#include "wording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <vector>

#include "core/text.hpp"
#include "core/utf8.hpp"

namespace logtrip::config {
namespace {

constexpr std::size_t longest_quote = 80;
constexpr std::size_t most_listed = 24;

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

std::string quote(std::string_view text) {
  return fmt::format(R"("{}{}")", utf8::truncate(text, longest_quote), text.size() > longest_quote ? "..." : "");
}

std::optional<std::string_view> nearest(std::string_view typed, Words candidates) {
  if (typed.size() > longest_quote) {
    return std::nullopt;
  }
  const std::string lower = ascii_lower(typed);
  std::size_t to_beat = std::clamp<std::size_t>(lower.size() / 3, 1, 3) + 1;
  std::optional<std::string_view> best;
  for (const std::string_view candidate : candidates) {
    if (candidate.size() > longest_quote) {
      continue;
    }
    const std::string other = ascii_lower(candidate);
    // "warn" for "warning", "regexes" for "regex"
    const bool same_stem =
        std::min(lower.size(), other.size()) >= 4 && (other.starts_with(lower) || lower.starts_with(other));
    const std::size_t distance = edit_distance(lower, other);
    if (distance < to_beat || (same_stem && !best)) {
      to_beat = std::min(to_beat, distance);
      best = candidate;
    }
  }
  return best;
}

std::string suggest(std::string_view typed, Words candidates) {
  if (const auto near = nearest(typed, candidates)) {
    return fmt::format("; did you mean {}?", quote(*near));
  }
  if (candidates.empty() || candidates.size() > most_listed) {
    return {};
  }
  std::string text = "; expected ";
  for (std::size_t index = 0; index < candidates.size(); ++index) {
    if (index > 0) {
      text += index + 1 == candidates.size() ? " or " : ", ";
    }
    text += candidates[index];
  }
  return text;
}

}  // namespace logtrip::config
