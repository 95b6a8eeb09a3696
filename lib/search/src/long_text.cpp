#include "search/long_text.hpp"

#include <algorithm>
#include <utility>

namespace logtrip::search {
namespace {

constexpr std::size_t window_size = mebibyte;

// The Kelvin sign is three bytes and matches a "k".
constexpr std::size_t max_folding_growth = 3;

}  // namespace

void LongText::append(std::string_view piece) {
  window_ += piece;
  if (window_.size() < window_size) {
    return;
  }
  search_up_to(window_offset_ + window_.size() - excerpt_reach);
  const std::size_t dropped = window_.size() - 2 * excerpt_reach - max_folding_growth * terms_->longest_literal();
  window_.erase(0, dropped);
  window_offset_ += dropped;
}

void LongText::finish() { search_up_to(window_offset_ + window_.size()); }

void LongText::search_up_to(std::uint64_t limit) {
  const std::uint64_t searched = std::exchange(searched_, limit);
  if (findings_.is_full(terms_->terms().size())) {
    return;
  }
  terms_->find_literals(window_, [&](const match::Occurrence& in_window) {
    const match::Occurrence found{in_window.pattern, in_window.start + window_offset_, in_window.end + window_offset_};
    if (found.end <= searched || found.end > limit) {
      return;
    }
    if (findings_.add(found) && excerpts_.size() < max_excerpts && excerpt_at(found.start) == nullptr) {
      const std::size_t begin = in_window.start - std::min<std::size_t>(in_window.start, excerpt_reach);
      excerpts_.push_back({window_offset_ + begin, window_.substr(begin, 3 * excerpt_reach)});
    }
  });
}

const Excerpt* LongText::excerpt_at(std::uint64_t offset) const {
  const auto found = std::find_if(excerpts_.begin(), excerpts_.end(), [&](const Excerpt& excerpt) {
    return offset >= excerpt.offset && offset - excerpt.offset < std::min(excerpt.text.size(), 2 * excerpt_reach);
  });
  return found == excerpts_.end() ? nullptr : &*found;
}

void LongText::rebind(std::shared_ptr<const TermSet> terms) {
  std::unordered_multimap<std::string_view, match::Occurrence> by_text;
  for (const match::Occurrence& found : findings_.occurrences()) {
    by_text.emplace(terms_->terms()[found.pattern].text, found);
  }
  Findings kept;
  for (TermId id = 0; id < terms->terms().size(); ++id) {
    const Term& term = terms->terms()[id];
    for (auto [each, end] = by_text.equal_range(term.text); each != end; ++each) {
      const match::Occurrence& found = each->second;
      if (term.kind == TermKind::literal && term.options == terms_->terms()[found.pattern].options) {
        kept.add({id, found.start, found.end});
      }
    }
  }
  findings_ = std::move(kept);
  terms_ = std::move(terms);
}

}  // namespace logtrip::search
