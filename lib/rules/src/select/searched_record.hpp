// A record together with the terms found in it: enough to decide any match expression.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "decode/record.hpp"
#include "selector.hpp"

namespace logtrip::rules {

struct NamedGroup {
  std::string_view name;
  TextSpan span;
};

// What made an expression hold.
struct MatchSpans {
  std::vector<match::Occurrence> occurrences;  // leftmost first, then longest
  std::vector<NamedGroup> groups;
};

// Reused from record to record.
class SearchedRecord {
 public:
  explicit SearchedRecord(const search::TermSet& terms) : terms_(terms) {}

  // The record must stay until the next call.
  void search(const decode::Record& record);

  // In rising order: the literals that occur, and the regexes that were woken.
  [[nodiscard]] const std::vector<search::TermId>& found_terms() const { return found_; }
  [[nodiscard]] bool holds(const Expression& expression) const;
  // For an expression that holds.
  void find_spans(const Expression& expression, MatchSpans& spans) const;
  // Why it holds, or why not.
  [[nodiscard]] std::string reason(const Expression& expression) const;

 private:
  [[nodiscard]] std::span<const search::TermId> found_in(const Expression& leaf) const;
  void collect(const Expression& expression, MatchSpans& spans) const;
  void collect_regex(search::TermId term, MatchSpans& spans) const;

  const search::TermSet& terms_;
  std::string_view text_;
  search::Findings findings_;
  std::vector<search::TermId> found_;
  std::vector<match::Occurrence> occurrences_;  // by term
};

}  // namespace logtrip::rules
