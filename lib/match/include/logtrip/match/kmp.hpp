// One pattern's incremental Knuth-Morris-Pratt automaton.
//
//   const auto failure = failure_table("abab");
//   const KmpAutomaton automaton{"abab", failure};
//   KmpCursor cursor;
//   for (char byte : "ababab"sv)
//     if (automaton.step(cursor, byte)) { /* an occurrence ends here */ }
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace logtrip::match {

inline constexpr std::size_t max_pattern_size = std::size_t{64} * 1024;

// A border is shorter than its pattern, so 16 bits hold every one.
using BorderLength = std::uint16_t;

// Entry i is the length of the longest proper prefix of pattern[0..i] that is also its suffix.
// Takes O(m). Throws std::invalid_argument past max_pattern_size.
[[nodiscard]] std::vector<BorderLength> failure_table(std::string_view pattern);

// The same, into storage of the pattern's size that the caller owns.
void fill_failure_table(std::string_view pattern, std::span<BorderLength> table);

// How much of the pattern the latest bytes spell. Always less than the pattern's size.
struct KmpCursor {
  std::uint32_t matched = 0;
};

// A view of a non-empty pattern and its failure table; both must outlive it.
class KmpAutomaton {
 public:
  KmpAutomaton(std::string_view pattern, std::span<const BorderLength> failure)
      : pattern_(pattern), failure_(failure) {}

  // Takes one byte and says whether an occurrence ends with it. Every fall along the failure table
  // undoes an earlier advance, so n bytes cost at most 2n comparisons.
  bool step(KmpCursor& cursor, char byte) const {
    std::uint32_t matched = cursor.matched;
    while (matched > 0 && pattern_[matched] != byte) {
      matched = failure_[matched - 1];
    }
    if (pattern_[matched] == byte) {
      ++matched;
    }
    const bool complete = matched == pattern_.size();
    cursor.matched = complete ? failure_[matched - 1] : matched;
    return complete;
  }

 private:
  std::string_view pattern_;
  std::span<const BorderLength> failure_;
};

}  // namespace logtrip::match
