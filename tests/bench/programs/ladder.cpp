// Counts the matching lines of a text in memory with one algorithm, from brute force up to logtrip's own path.
#include <algorithm>
#include <functional>
#include <sstream>
#include <string_view>

#include "logtrip/match/pattern_set.hpp"
#include "support.hpp"
#include "textbook.hpp"

namespace logtrip::bench {
namespace {

// The fastest algorithm is through the text too soon to be timed once.
constexpr double min_seconds = 0.05;

using Patterns = std::vector<std::string>;
using Counter = std::function<std::size_t(std::string_view text)>;

template <typename Searcher>
Counter line_by_line(const Patterns& patterns) {
  return [searchers = std::vector<Searcher>(patterns.begin(), patterns.end())](std::string_view text) {
    std::size_t lines = 0;
    while (!text.empty()) {
      const std::string_view line = text.substr(0, text.find('\n'));
      if (std::any_of(searchers.begin(), searchers.end(), [&](const Searcher& one) { return one.occurs_in(line); })) {
        ++lines;
      }
      text.remove_prefix(std::min(text.size(), line.size() + 1));
    }
    return lines;
  };
}

Counter with_library(const Patterns& patterns, match::Strategy strategy) {
  std::vector<match::Pattern> list;
  for (const std::string& pattern : patterns) {
    list.push_back({.bytes = pattern});
  }
  return [set = match::PatternSet{list, strategy}](std::string_view text) {
    std::vector<match::LineSpan> lines;
    set.find_lines(text, lines);
    return lines.size();
  };
}

Counter make_counter(const std::string& algorithm, const Patterns& patterns) {
  if (algorithm == "brute-force") {
    return line_by_line<BruteForce>(patterns);
  }
  if (algorithm == "rabin-karp") {
    return line_by_line<RabinKarp>(patterns);
  }
  if (algorithm == "boyer-moore") {
    return line_by_line<BoyerMoore>(patterns);
  }
  if (algorithm == "z") {
    return line_by_line<ZAlgorithm>(patterns);
  }
  if (algorithm == "kmp") {
    return with_library(patterns, match::Strategy::plain);
  }
  if (algorithm == "merged") {
    return with_library(patterns, match::Strategy::merged);
  }
  if (algorithm == "filtered") {
    return with_library(patterns, match::Strategy::filtered);
  }
  throw std::invalid_argument{"unknown algorithm " + algorithm};
}

Report measure(const std::string& patterns_path, const std::string& text_path, const std::string& algorithm) {
  const Patterns patterns = read_patterns(patterns_path);
  std::ostringstream content;
  content << open_file(text_path).rdbuf();
  const std::string text = content.str();

  const double compile_start = cpu_seconds();
  const Counter count = make_counter(algorithm, patterns);
  const double start = cpu_seconds();
  Report report{.compile_seconds = start - compile_start};
  int passes = 0;
  do {
    report.lines = count(text);
    ++passes;
  } while (cpu_seconds() - start < min_seconds);
  report.scan_seconds = (cpu_seconds() - start) / passes;
  return report;
}

}  // namespace
}  // namespace logtrip::bench

int main(int argc, char** argv) {
  return logtrip::bench::run_program(argc, argv, "bench_ladder PATTERN_FILE TEXT_FILE ALGORITHM",
                                     logtrip::bench::measure);
}
