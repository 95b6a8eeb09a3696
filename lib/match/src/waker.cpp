#include "waker.hpp"

namespace logtrip::match::detail {

bool Waker::is_awake(PatternId pattern, std::size_t anchor) {
  budget_ -= static_cast<std::int64_t>(awake_count_);
  bool found = false;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < awake_count_; ++i) {
    if (awake_[i].until_anchor > anchor) {
      found = found || awake_[i].pattern == pattern;
      awake_[kept++] = awake_[i];
    }
  }
  awake_count_ = kept;
  return found;
}

void Waker::wake(const Probe& probe, std::size_t start) {
  if (over_budget() || start < settled_ || is_awake(probe.pattern, start + probe.anchor_offset)) {
    return;
  }
  if (awake_count_ == max_awake) {
    budget_ = -1;
    return;
  }
  const PatternStore::Entry entry = store_[probe.pattern];
  const KmpAutomaton automaton = store_.automaton(probe.pattern);
  const std::size_t stop = std::min(text_.size(), starts_before_ + entry.size - 1);
  KmpCursor cursor;
  std::size_t at = start;
  do {
    const char byte = text_[at++];
    if (automaton.step(cursor, entry.ignore_case ? to_lower(byte) : byte)) {
      if (const std::size_t line_end = findings_.add(probe.pattern, base_ + at - entry.size)) {
        settled_ = line_end - base_;
        break;
      }
    }
  } while (cursor.matched > 0 && at < stop);
  budget_ -= static_cast<std::int64_t>(at - start);
  awake_[awake_count_++] = {.pattern = probe.pattern, .until_anchor = at + probe.anchor_offset};
}

}  // namespace logtrip::match::detail
