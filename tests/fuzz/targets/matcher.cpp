// The matcher against brute force. Input: a byte for the options, a byte for the size of each piece, then patterns
// and the text, with commas between them.
#include "match/bytes.hpp"
#include "match/reference.hpp"
#include "targets.hpp"

namespace logtrip::fuzz {
namespace {

// The options take turns as the bits of `options` say, so that a set can mix them.
std::vector<match::Pattern> take_patterns(std::string_view& input, std::size_t options) {
  std::vector<match::Pattern> patterns;
  for (std::size_t comma = 0; (comma = input.find(',')) != std::string_view::npos; input.remove_prefix(comma + 1)) {
    const std::size_t bits = options >> (patterns.size() % 3 * 2);
    if (comma > 0) {
      patterns.push_back({input.substr(0, comma), (bits & 1) != 0, (bits & 2) != 0});
    }
  }
  return patterns;
}

}  // namespace

void check_matcher(std::string_view input) {
  using namespace match::reference;
  const std::size_t options = take_choice(input);
  const std::size_t piece_size = take_choice(input) + 1;
  const std::vector<match::Pattern> patterns = take_patterns(input, options);
  const Occurrences expected = brute_force(patterns, input);

  const auto check = [&](const match::PatternSet& set) {
    require(in_pieces(set, input, piece_size, piece_size) == expected, "a stream agrees with brute force");
    Occurrences found;
    set.find_all(input, [&](const match::Occurrence& occurrence) { found.push_back(occurrence); });
    require(sorted(found) == expected, "find_all agrees with brute force");
    std::vector<match::LineSpan> lines;
    set.find_lines(input, lines);
    require(lines == lines_of(expected, input), "find_lines agrees with brute force");
  };
  check(match::PatternSet{patterns, match::Strategy::merged});
  const match::PatternSet filtered{patterns, match::Strategy::filtered, (options & 64) != 0 ? input : ""};
  for (const std::string_view target : {"SCALAR", "EMU128", "NEON", "SSE4", "AVX2", "AVX3"}) {
    if (match::force_vector_target(target)) {
      check(filtered);
    }
  }
}

}  // namespace logtrip::fuzz
