#include "logtrip/match/kmp.hpp"

#include <catch2/catch.hpp>

using namespace logtrip::match;
using Table = std::vector<BorderLength>;

TEST_CASE("failure tables hold the longest borders") {
  CHECK(failure_table("abacab") == Table{0, 0, 1, 0, 1, 2});
  CHECK(failure_table("abcabcacab") == Table{0, 0, 0, 1, 2, 3, 4, 0, 1, 2});
  CHECK(failure_table("ababababca") == Table{0, 0, 1, 2, 3, 4, 5, 6, 0, 1});
  CHECK(failure_table("").empty());
}

TEST_CASE("the longest pattern has a border of 65535, and a longer one is refused") {
  CHECK(failure_table(std::string(max_pattern_size, 'a')).back() == 65535);
  CHECK_THROWS_AS(failure_table(std::string(max_pattern_size + 1, 'a')), std::invalid_argument);
}

TEST_CASE("an automaton reports overlapping occurrences") {
  const Table failure = failure_table("AAAA");
  const KmpAutomaton automaton{"AAAA", failure};
  const std::string_view text = "AAAAABAAABA";
  KmpCursor cursor;
  std::vector<std::size_t> starts;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (automaton.step(cursor, text[at])) {
      starts.push_back(at - 3);
    }
  }
  CHECK(starts == std::vector<std::size_t>{0, 1});
}
