#include <catch2/catch.hpp>

#include "logtrip/match/kmp.hpp"
#include "match/reference.hpp"

using namespace logtrip::match;
using namespace logtrip::match::reference;

namespace {

std::string repeat(const std::string& unit, std::size_t times) {
  std::string text;
  while (times-- > 0) {
    text += unit;
  }
  return text;
}

std::vector<Pattern> literals(const std::vector<std::string>& owned) {
  std::vector<Pattern> patterns;
  std::transform(owned.begin(), owned.end(), std::back_inserter(patterns),
                 [](const std::string& s) { return Pattern{s}; });
  return patterns;
}

std::vector<std::string> near_misses(std::size_t count) {
  std::vector<std::string> owned;
  for (std::size_t k = 20; k < 20 + count; ++k) {
    owned.push_back(std::string(k, 'a') + 'b' + std::string(k, 'a'));
  }
  return owned;
}

}  // namespace

TEST_CASE("steps stay linear on periodic text, however many patterns nearly match") {
  const std::size_t count = GENERATE(1U, 10U, 100U, 1000U);
  const std::size_t periods = GENERATE(5'000U, 50'000U);
  const std::string text = repeat(std::string(19, 'a') + 'b', periods);
  const auto owned = near_misses(count);
  std::size_t found = 0;
  const Work work = PatternSet{literals(owned)}.find_all(text, [&](const Occurrence&) { ++found; });
  CAPTURE(count, periods);
  CHECK(found == 0);
  CHECK(work.steps <= 5 * text.size());
  CHECK((count < 100 || work.merged_bytes >= text.size()));
}

TEST_CASE("a search goes to the merged automaton and back without losing or repeating a match") {
  auto owned = near_misses(60);
  owned.emplace_back("needle");
  const std::string calm = repeat("some ordinary text with a needle in it\n", 13'000);
  const std::string text = calm + repeat(repeat(std::string(19, 'a') + 'b', 9) + "needle\n", 300) + calm;
  const auto patterns = literals(owned);
  Occurrences found;
  const Work work = PatternSet{patterns}.find_all(text, [&](const Occurrence& o) { found.push_back(o); });
  CHECK(found.size() == 26'300);
  CHECK(sorted(found) == in_pieces(PatternSet{patterns, Strategy::plain}, text, text.size(), 1));
  CHECK(work.merged_bytes > 0);
  CHECK(work.merged_bytes < calm.size());
}

TEST_CASE("finding lines is linear even where occurrences are not") {
  std::vector<std::string> owned;
  for (std::size_t size = 1; size <= 500; ++size) {
    owned.emplace_back(size, 'a');
  }
  const std::string text = repeat(std::string(2000, 'a') + '\n', 100);
  std::vector<LineSpan> lines;
  CHECK(PatternSet{literals(owned)}.find_lines(text, lines).steps <= text.size());
  CHECK(lines.size() == 100);
}

TEST_CASE("a set holds 100,000 patterns and one of 64 KiB") {
  std::vector<std::string> owned;
  for (std::size_t i = 0; i < 100'000; ++i) {
    owned.push_back("<host-" + std::to_string(i * 7919) + ">");
  }
  owned.push_back(repeat("xy", max_pattern_size / 2));
  const std::string text = "a " + owned[99'999] + " <host-1> " + owned.back() + "xy";
  const std::size_t at = text.find('x');
  const Occurrences expected{
      {99'999, 2, 2 + owned[99'999].size()}, {100'000, at, at + max_pattern_size}, {100'000, at + 2, text.size()}};
  const PatternSet set{literals(owned)};
  CHECK(in_pieces(set, text, text.size(), 1) == expected);
  CHECK(in_pieces(set, text, 7, 1000) == expected);
}

TEST_CASE("an empty set finds nothing and an empty pattern is refused") {
  CHECK(in_pieces(PatternSet{{}}, "text", 1, 1).empty());
  CHECK_THROWS_AS(PatternSet(literals({""})), std::invalid_argument);
}

TEST_CASE("a finished stream starts afresh") {
  const std::vector<Pattern> patterns{{.bytes = "ab", .whole_word = true}};
  Stream stream{PatternSet{patterns}};
  Occurrences found;
  const OccurrenceHandler keep = [&](const Occurrence& o) { found.push_back(o); };
  stream.feed("x a", keep);
  stream.finish(keep);
  stream.feed("b ab", keep);
  CHECK(found.empty());
  stream.finish(keep);
  CHECK(found == Occurrences{{0, 2, 4}});
}
