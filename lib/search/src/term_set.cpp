#include "search/term_set.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "core/error.hpp"
#include "core/utf8.hpp"
#include "literal_set.hpp"

namespace logtrip::search {
namespace {

Regex compile_regex(const Term& term) {
  try {
    return Regex{term.text, term.options};
  } catch (const Error& error) {
    throw Error{fmt::format(R"(bad regex "{}": {})", utf8::truncate(term.text, 200), error.what())};
  }
}

std::shared_ptr<const LiteralSet> compile_literals(std::vector<match::Pattern> patterns, std::string_view sample) {
  try {
    return std::make_shared<const LiteralSet>(std::move(patterns), sample);
  } catch (const std::invalid_argument& refusal) {
    throw Error{refusal.what()};
  }
}

}  // namespace

TermSet::TermSet(std::vector<Term> terms, std::string_view sample) : terms_(std::move(terms)) {
  std::vector<match::Pattern> patterns;
  patterns.reserve(terms_.size());
  for (TermId id = 0; id < terms_.size(); ++id) {
    const Term& term = terms_[id];
    if (term.kind == TermKind::literal) {
      patterns.push_back({term.text, term.options.ignore_case, term.options.word});
      longest_literal_ = std::max(longest_literal_, term.text.size());
    } else {
      const Regex& regex = regexes_.emplace(id, compile_regex(term)).first->second;
      for (const std::string& literal : regex.required_literals()) {
        patterns.push_back({.bytes = literal, .ignore_case = true});
      }
      if (regex.required_literals().empty()) {
        sleepless_.push_back(id);
      }
    }
    term_of_pattern_.resize(patterns.size(), id);
  }
  if (std::any_of(terms_.begin(), terms_.end(), [](const Term& term) { return !term.wakes; })) {
    std::vector<match::Pattern> waking;
    for (std::size_t index = 0; index < patterns.size(); ++index) {
      if (terms_[term_of_pattern_[index]].wakes) {
        waking.push_back(patterns[index]);
      }
    }
    waking_ = compile_literals(std::move(waking), sample);
  }
  all_ = compile_literals(std::move(patterns), sample);
  if (!waking_) {
    waking_ = all_;
  }
}

void TermSet::candidate_lines(std::string_view block, LineList& lines) const { waking_->find_lines(block, lines); }

void TermSet::search(std::string_view text, Findings& findings) const {
  findings.clear();
  all_->find_all(text, [this, &findings](const match::Occurrence& found) {
    const TermId term = term_of_pattern_[found.pattern];
    if (terms_[term].kind == TermKind::literal) {
      findings.add({term, found.start, found.end});
    } else {
      findings.add_term(term);
    }
  });
}

void TermSet::find_literals(std::string_view text, const match::OccurrenceHandler& on_occurrence) const {
  all_->find_all(text, [this, &on_occurrence](const match::Occurrence& found) {
    if (const TermId term = term_of_pattern_[found.pattern]; terms_[term].kind == TermKind::literal) {
      on_occurrence({term, found.start, found.end});
    }
  });
}

bool TermSet::matches(std::string_view line, Findings& scratch) const {
  search(line, scratch);
  const auto holds = [&](TermId term) { return regex(term).matches(line); };
  return !scratch.occurrences().empty() || std::any_of(scratch.terms().begin(), scratch.terms().end(), holds) ||
         std::any_of(sleepless_.begin(), sleepless_.end(), holds);
}

void TermSet::matching_lines(std::string_view block, LineList& lines, Findings& scratch) const {
  if (sleepless_.empty()) {
    candidate_lines(block, lines);
  } else {
    all_lines(block, lines);
  }
  if (!regexes_.empty()) {
    std::erase_if(lines, [&](LineSpan line) {
      const std::string_view text = text_of(line, block);
      return !matches(text.substr(std::min(text.find_first_not_of('\0'), text.size())), scratch);
    });
  }
}

}  // namespace logtrip::search
