#include "grep/search.hpp"

#include <algorithm>
#include <utility>

#include "core/log.hpp"
#include "spool.hpp"

namespace logtrip::grep {
namespace {

// Findings grow to the size of the term set, so they are kept rather than made for each block.
search::Findings& scratch() {
  thread_local search::Findings findings;
  return findings;
}

bool has_regexes(const search::TermSet& set) {
  return std::any_of(set.terms().begin(), set.terms().end(),
                     [](const search::Term& term) { return term.kind == search::TermKind::regex; });
}

}  // namespace

Search::Search(std::shared_ptr<const search::TermSet> terms, std::optional<RowPrinter> printer)
    : terms_(std::move(terms)), printer_(std::move(printer)), splitter_(*this, terms_) {}

Search::~Search() = default;

void Search::select(std::string_view block, decode::PickedLines& selection) const {
  selection.frame(block);
  pick(selection.whole_lines, selection.picked);
  if (printer_) {
    selection.count();
  } else {
    // Nobody will see a line number, which saves a pass over the block.
    selection.lines_before.assign(selection.picked.size() + 1, 0);
  }
}

void Search::pick(std::string_view whole_lines, search::LineList& picked) const {
  terms_->matching_lines(whole_lines, picked, scratch());
}

void Search::take_line(const decode::Record& line, Picked picked) {
  if (line.overflow != nullptr) {
    take_long_line(line);
  } else if (picked == Picked::yes || terms_->matches(line.text, scratch())) {
    ++matching_lines_;
    if (printer_) {
      printer_->begin_row(line.start.line, line.text);
      printer_->end_row();
    }
  }
}

void Search::take_overflow(std::string_view bytes) {
  if (!printer_) {
    return;
  }
  if (!spool_) {
    spool_ = std::make_unique<Spool>();
  }
  spool_->append(bytes);
}

void Search::take_long_line(const decode::Record& line) {
  const std::unique_ptr<Spool> spool = std::move(spool_);
  // The kept part may end in the middle of a word, so it decides only for regexes, which see no more than that.
  if (line.overflow->findings().terms().empty() && !(has_regexes(*terms_) && terms_->matches(line.text, scratch()))) {
    if (has_regexes(*terms_) && !std::exchange(warned_of_length_, true)) {
      log::warning("the line at offset " + std::to_string(line.start.offset) +
                   " is over 1 MiB long, and regexes see only the first 1 MiB of such lines");
    }
    return;
  }
  ++matching_lines_;
  if (printer_) {
    spool->require_whole();
    printer_->begin_row(line.start.line, line.text);
    spool->replay([this](std::string_view piece) { printer_->add_text(piece); });
    printer_->end_row();
  }
}

}  // namespace logtrip::grep
