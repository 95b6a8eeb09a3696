#include "grep/row_printer.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <limits>
#include <utility>
#include <vector>

#include "core/text.hpp"
#include "core/utf8.hpp"

namespace logtrip::grep {
namespace {

// grep's own colours.
namespace colour {
constexpr std::string_view reset = "\x1b[0m";
constexpr std::string_view file = "\x1b[35m";
constexpr std::string_view line = "\x1b[32m";
constexpr std::string_view match = "\x1b[1;31m";
}  // namespace colour

// In order of their beginnings. Literals are bounded as search::Findings bounds them.
std::vector<TextSpan> matched_spans(std::string_view text, const search::TermSet& set) {
  thread_local search::Findings findings;
  set.search(text, findings);
  std::vector<TextSpan> spans;
  for (const match::Occurrence& found : findings.occurrences()) {
    spans.push_back({found.start, found.end});
  }
  for (search::TermId id = 0; id < set.terms().size(); ++id) {
    if (set.terms()[id].kind != search::TermKind::regex) {
      continue;
    }
    const search::Regex& regex = set.regex(id);
    if (regex.required_literals().empty() || std::count(findings.terms().begin(), findings.terms().end(), id) > 0) {
      const std::vector<TextSpan> more = regex.find_all(text);
      spans.insert(spans.end(), more.begin(), more.end());
    }
  }
  std::sort(spans.begin(), spans.end(), [](TextSpan one, TextSpan two) { return one.begin < two.begin; });
  return spans;
}

}  // namespace

RowPrinter::RowPrinter(os::Output& output, RowStyle style, const std::optional<std::string>& file)
    : output_(&output), style_(std::move(style)) {
  if (file) {
    const std::string shown = style_.escape_controls ? escape_controls(*file) : *file;
    prefix_ = style_.coloured ? std::string{colour::file}.append(shown).append(colour::reset) : shown;
    prefix_ += ':';
  }
}

void RowPrinter::begin_row(std::optional<std::uint64_t> line, std::string_view text) {
  output_->write(prefix_);
  if (style_.coloured) {
    output_->write(colour::line);
    add_number(line);
    output_->write(colour::reset);
    output_->write(":");
    add_marked_text(text);
  } else {
    add_number(line);
    output_->write(":");
    add_text(text);
  }
}

void RowPrinter::add_text(std::string_view text) {
  if (style_.escape_controls) {
    output_->write(escape_controls(text));
  } else {
    output_->write(text);
  }
}

void RowPrinter::add_number(std::optional<std::uint64_t> number) {
  std::array<char, std::numeric_limits<std::uint64_t>::digits10 + 1> digits{'?'};
  char* const first = digits.data();
  output_->write({first, number ? std::to_chars(first, first + digits.size(), *number).ptr : first + 1});
}

void RowPrinter::add_marked_text(std::string_view text) {
  const std::vector<TextSpan> spans = matched_spans(text, *style_.coloured);
  std::size_t done = 0;
  for (auto next = spans.begin(); next != spans.end();) {
    TextSpan run = *next;
    for (; next != spans.end() && next->begin <= run.end; ++next) {
      run.end = std::max(run.end, next->end);
    }
    // A colour code inside a character would tear it.
    run = {utf8::boundary_before(text, run.begin), utf8::boundary_before(text, run.end)};
    add_text(TextSpan{done, run.begin}.of(text));
    output_->write(colour::match);
    add_text(run.of(text));
    output_->write(colour::reset);
    done = run.end;
  }
  add_text(text.substr(done));
}

}  // namespace logtrip::grep
