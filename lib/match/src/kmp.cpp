#include "logtrip/match/kmp.hpp"

#include <stdexcept>

namespace logtrip::match {

void fill_failure_table(std::string_view pattern, std::span<BorderLength> table) {
  if (pattern.size() > max_pattern_size) {
    throw std::invalid_argument("a pattern is longer than 64 KiB");
  }
  if (pattern.empty()) {
    return;
  }
  // The automaton reads its own pattern from the second byte on, and so needs only the entries
  // that are already filled.
  table[0] = 0;
  const KmpAutomaton automaton{pattern, table};
  KmpCursor cursor;
  for (std::size_t i = 1; i < pattern.size(); ++i) {
    automaton.step(cursor, pattern[i]);
    table[i] = static_cast<BorderLength>(cursor.matched);
  }
}

std::vector<BorderLength> failure_table(std::string_view pattern) {
  std::vector<BorderLength> table(pattern.size());
  fill_failure_table(pattern, table);
  return table;
}

}  // namespace logtrip::match
