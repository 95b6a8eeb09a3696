// What one search of one record found. Reused from record to record, so a search allocates nothing.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "logtrip/match/pattern_set.hpp"

namespace logtrip::search {

// A term's position in its TermSet.
using TermId = match::PatternId;

class Findings {
 public:
  // Past either bound, only a term's first occurrence is kept.
  static constexpr std::uint8_t max_per_term = 100;
  static constexpr std::size_t max_in_all = 65'536;

  // The literals that occur, and the regexes whose required literals do.
  [[nodiscard]] const std::vector<TermId>& terms() const { return terms_; }

  // Of the literals, in no particular order.
  [[nodiscard]] const std::vector<match::Occurrence>& occurrences() const { return occurrences_; }

  [[nodiscard]] bool has(TermId term) const { return term < counts_.size() && counts_[term] > 0; }

  // Whether add() would keep nothing more, of a set of this many terms.
  [[nodiscard]] bool is_full(std::size_t term_count) const {
    return terms_.size() == term_count && occurrences_.size() >= std::min(term_count * max_per_term, max_in_all);
  }

  // Says whether the term is new.
  bool add_term(TermId term) {
    if (term >= counts_.size()) {
      counts_.resize(std::size_t{term} + 1);
    }
    if (counts_[term] > 0) {
      return false;
    }
    counts_[term] = 1;
    terms_.push_back(term);
    return true;
  }

  bool add(const match::Occurrence& found) {
    if (add_term(found.pattern)) {
      occurrences_.push_back(found);
      return true;
    }
    if (counts_[found.pattern] < max_per_term && occurrences_.size() < max_in_all) {
      ++counts_[found.pattern];
      occurrences_.push_back(found);
    }
    return false;
  }

  void clear() {
    for (const TermId term : terms_) {
      counts_[term] = 0;
    }
    terms_.clear();
    occurrences_.clear();
  }

 private:
  std::vector<TermId> terms_;
  std::vector<match::Occurrence> occurrences_;
  std::vector<std::uint8_t> counts_;
};

}  // namespace logtrip::search
