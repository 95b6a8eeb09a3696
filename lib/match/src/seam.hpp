#pragma once

#include <algorithm>

#include "compiled_set.hpp"

namespace logtrip::match::detail {

// The automaton states that a stream carries from one piece to the next. A filter cannot see a
// pattern whose rare bytes have yet to arrive, so around a cut every automaton is awake: each with
// its own cursor in a small set, and as the merged automaton's one state in a large one.
class Seam {
 public:
  explicit Seam(const CompiledSet& set) : set_(&set) {
    if (set.strategy() == Strategy::plain ||
        (set.strategy() == Strategy::filtered && set.store().size() <= max_cursors)) {
      cursors_.resize(set.store().size());
    }
  }

  // The length of the longest match under way.
  [[nodiscard]] std::size_t depth() const { return depth_; }

  void reset() {
    std::fill(cursors_.begin(), cursors_.end(), KmpCursor{});
    states_.fill(MergedAutomaton::root);
    depth_ = 0;
  }

  // Calls `on_end(pattern, size)` for occurrences that end with this byte. It may return false to
  // say that shorter ones are of no interest.
  template <typename OnEnd>
  void step(char byte, const OnEnd& on_end) {
    const PatternStore& store = set_->store();
    depth_ = 0;
    for (PatternId id = 0; id < cursors_.size(); ++id) {
      if (store.automaton(id).step(cursors_[id], store[id].ignore_case ? to_lower(byte) : byte)) {
        on_end(id, std::size_t{store[id].size});
      }
      depth_ = std::max<std::size_t>(depth_, cursors_[id].matched);
    }
    if (cursors_.empty()) {
      auto* state = states_.begin();
      for (const MergedAutomaton& automaton : set_->merged()) {
        automaton.advance(*state, {&byte, 1}, 0);
        automaton.for_each_ending(*state, on_end);
        depth_ = std::max(depth_, automaton.depth(*state++));
      }
    }
  }

 private:
  static constexpr std::size_t max_cursors = 16;

  const CompiledSet* set_;
  std::vector<KmpCursor> cursors_;
  std::array<MergedAutomaton::State, 4> states_{};
  std::size_t depth_ = 0;
};

}  // namespace logtrip::match::detail
