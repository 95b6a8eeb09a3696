#include "window.hpp"

#include <algorithm>

namespace logtrip::rules {

std::uint64_t Window::add(const spec::Threshold& threshold, TimePoint time, const Hit& hit) {
  if (hit.repeats == 0) {
    return count_;
  }
  Mark mark{.time = time, .repeats = threshold.distinct ? 1 : hit.repeats, .value = hit.distinct};
  const auto live = [&] { return marks_.begin() + static_cast<std::ptrdiff_t>(first_); };
  if (threshold.distinct) {
    const auto same = std::find_if(live(), marks_.end(), [&](const Mark& each) { return each.value == mark.value; });
    if (same != marks_.end()) {
      mark.time = std::max(mark.time, same->time);
      marks_.erase(same);
      --count_;
    }
  }
  const auto place =
      std::partition_point(live(), marks_.end(), [&](const Mark& each) { return each.time <= mark.time; });
  if (!threshold.distinct && place != live() && std::prev(place)->time == mark.time) {
    std::prev(place)->repeats += mark.repeats;
  } else {
    marks_.insert(place, mark);
  }
  count_ += mark.repeats;
  drop_older_than(marks_.back().time - threshold.within);
  return count_;
}

void Window::drop_older_than(TimePoint limit) {
  for (; marks_[first_].time < limit; ++first_) {
    count_ -= marks_[first_].repeats;
  }
  if (2 * first_ >= marks_.size()) {
    marks_.erase(marks_.begin(), marks_.begin() + static_cast<std::ptrdiff_t>(std::exchange(first_, 0)));
  }
}

void Window::pack(Packer& packer) const {
  packer.number(marks_.size() - first_);
  for (std::size_t index = first_; index < marks_.size(); ++index) {
    packer.time(marks_[index].time).number(marks_[index].repeats).number(marks_[index].value);
  }
}

Window Window::unpack(Unpacker& unpacker) {
  Window window;
  for (std::uint64_t left = unpacker.number(); left > 0; --left) {
    window.marks_.push_back({.time = unpacker.time(), .repeats = unpacker.number(), .value = unpacker.number()});
    window.count_ += window.marks_.back().repeats;
  }
  return window;
}

}  // namespace logtrip::rules
