#include "findings.hpp"

#include <algorithm>

namespace logtrip::match::detail {

std::size_t Findings::commit() {
  if (lines_ == nullptr) {
    release_occurrences();
    return 0;
  }
  // Each pass adds its lines in order, but several passes may have run.
  const auto fresh = lines_->begin() + static_cast<std::ptrdiff_t>(committed_lines_);
  const auto by_begin = [](const LineSpan& a, const LineSpan& b) { return a.begin < b.begin; };
  if (!std::is_sorted(fresh, lines_->end(), by_begin)) {
    std::stable_sort(fresh, lines_->end(), by_begin);
  }
  lines_->erase(std::unique(fresh, lines_->end()), lines_->end());
  committed_lines_ = lines_->size();
  return lines_->empty() ? 0 : lines_->back().end;
}

void Findings::roll_back() {
  held_.clear();
  if (lines_ != nullptr) {
    lines_->resize(committed_lines_);
  }
}

}  // namespace logtrip::match::detail
