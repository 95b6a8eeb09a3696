#include "explain/pattern.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <vector>

#include "logtrip/match/kmp.hpp"
#include "output/console.hpp"

namespace logtrip::cli {
namespace {

constexpr std::size_t table_columns = 20;

struct Explanation {
  const search::Term& term;
  std::string spelling;  // as the automaton has it
  std::vector<match::BorderLength> failure;
  std::vector<std::size_t> starts;
};

// From the real matcher, not from the walk, so that this cannot disagree with a scan.
std::vector<std::size_t> find_starts(const search::TermSet& set, std::string_view text) {
  std::vector<std::size_t> starts;
  if (set.terms().front().kind == search::TermKind::regex) {
    for (const TextSpan span : set.regex(0).find_all(text)) {
      starts.push_back(span.begin);
    }
  } else {
    set.find_literals(text, [&](const match::Occurrence& found) { starts.push_back(found.start); });
    std::sort(starts.begin(), starts.end());
  }
  return starts;
}

std::string shown(char byte) {
  if (byte == ' ') {
    return "' '";
  }
  return byte == '\t' ? "\\t" : escape_controls({&byte, 1});
}

void print_table(const Explanation& about, Console& console) {
  console.print_line("Failure table: how much of the pattern is still matched when the byte after this one is wrong");
  for (std::size_t first = 0; first < about.spelling.size(); first += table_columns) {
    std::string indices;
    std::string bytes;
    std::string lengths;
    for (std::size_t index = first; index < std::min(first + table_columns, about.spelling.size()); ++index) {
      const std::string byte = shown(about.spelling[index]);
      const std::size_t width = 1 + std::max({std::size_t{2}, byte.size(), fmt::formatted_size("{}", index)});
      indices += fmt::format("{:>{}}", index, width);
      bytes += fmt::format("{:>{}}", byte, width);
      lengths += fmt::format("{:>{}}", about.failure[index], width);
    }
    console.print_line("  index  " + console.paint(Paint::faint, indices));
    console.print_line("  byte   " + console.paint(Paint::strong, bytes));
    console.print_line("  failure" + lengths);
    console.print_line();
  }
}

// The states that the automaton falls back through before it can take the byte, or gives up at 0.
std::vector<std::uint32_t> falls_from(std::uint32_t matched, char byte, const Explanation& about) {
  std::vector<std::uint32_t> states;
  while (matched > 0 && about.spelling[matched] != byte) {
    matched = about.failure[matched - 1];
    states.push_back(matched);
  }
  return states;
}

void print_walk(const Explanation& about, std::string_view text, Console& console) {
  console.print_line("Walk: the state is the number of pattern bytes matched, and no byte of the text is read twice");
  console.print_line(console.paint(Paint::faint, "  offset  byte  state"));
  const match::KmpAutomaton automaton{about.spelling, about.failure};
  match::KmpCursor cursor;
  for (std::size_t offset = 0; offset < text.size(); ++offset) {
    const char byte = about.term.options.ignore_case ? ascii_lower(text[offset]) : text[offset];
    const std::uint32_t before = cursor.matched;
    const std::vector<std::uint32_t> falls = falls_from(before, byte, about);
    const bool complete = automaton.step(cursor, byte);
    std::string row = fmt::format("  {:>6}  {:>4}  {} -> {}", offset, shown(text[offset]), before,
                                  complete ? about.spelling.size() : cursor.matched);
    if (!falls.empty()) {
      row += console.paint(Paint::faint, fmt::format("  after falling back to {}", fmt::join(falls, ", then ")));
    }
    if (complete) {
      const std::size_t start = offset + 1 - about.spelling.size();
      row += std::binary_search(about.starts.begin(), about.starts.end(), start)
                 ? console.paint(Paint::good, fmt::format("  match at {}", start))
                 : console.paint(Paint::bad, fmt::format("  not a whole word at {}", start));
      row += fmt::format("; goes on from {}", cursor.matched);
    }
    console.print_line(row);
  }
  console.print_line();
  if (about.term.options.ignore_case &&
      std::any_of(text.begin(), text.end(), [](char byte) { return static_cast<unsigned char>(byte) > 0x7F; })) {
    console.print_line("The walk ignores case in ASCII only. A search folds other letters first, as the result does.");
  }
}

void print_wakers(std::span<const std::string> literals, Console& console) {
  console.print_line(literals.empty() ? "This regex requires no literal, so it runs on every line."
                                      : "This regex runs only on lines that hold one of these, in any letter case:");
  for (const std::string& literal : literals) {
    console.print_line(fmt::format(R"(  "{}")", escape_controls(literal)));
  }
  console.print_line();
}

}  // namespace

void explain_pattern(const search::Term& term, std::string_view text, Console& console) {
  const search::TermSet set{{term}};
  const bool is_regex = term.kind == search::TermKind::regex;
  Explanation about{.term = term, .starts = find_starts(set, text)};
  if (!is_regex) {
    about.spelling = term.options.ignore_case ? ascii_lower(term.text) : term.text;
    about.failure = match::failure_table(about.spelling);
  }

  if (console.wants_json()) {
    JsonObject answer;
    answer.add("pattern", term.text).add("failure", about.failure).add("starts", about.starts);
    if (is_regex) {
      answer.add("required_literals", set.regex(0).required_literals());
    }
    console.print(answer);
    return;
  }
  console.print_line(
      fmt::format("Pattern: {}\nText:    {}\n", console.paint(Paint::strong, term.text), escape_controls(text)));
  if (is_regex) {
    print_wakers(set.regex(0).required_literals(), console);
  } else {
    print_table(about, console);
    print_walk(about, text, console);
  }
  console.print_line(about.starts.empty()
                         ? console.paint(Paint::bad, "Not found.")
                         : console.paint(Paint::good, fmt::format("Found at {}.", fmt::join(about.starts, ", "))));
}

}  // namespace logtrip::cli
