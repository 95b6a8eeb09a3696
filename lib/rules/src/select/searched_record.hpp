// A record together with the terms found in it: enough to decide any leaf on text.
#pragma once

#include <map>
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

  void sort();
};

// Reused from record to record.
class SearchedRecord {
 public:
  explicit SearchedRecord(const search::TermSet& terms) : terms_(terms) {}

  // The record must stay until the next call.
  void search(const decode::Record& record);

  // In rising order: the literals that occur, and the regexes that were woken.
  [[nodiscard]] const std::vector<search::TermId>& found_terms() const { return found_; }
  // False where the search alone shows that the leaf does not hold.
  [[nodiscard]] bool may_hold(const TextLeaf& leaf) const;
  [[nodiscard]] bool holds(const TextLeaf& leaf) const;
  // Adds nothing for a leaf that does not hold.
  void collect(const TextLeaf& leaf, MatchSpans& spans);
  // Why it holds, or why not.
  [[nodiscard]] std::string reason(const TextLeaf& leaf);

 private:
  [[nodiscard]] std::span<const search::TermId> found_in(const TextLeaf& leaf) const;
  void collect_regex(search::TermId term, MatchSpans& spans);

  const search::TermSet& terms_;
  std::string_view text_;
  search::Findings findings_;
  std::vector<search::TermId> found_;
  std::vector<match::Occurrence> occurrences_;  // by term
  std::map<search::TermId, std::optional<search::Captures>> captures_;
};

}  // namespace logtrip::rules
