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

void Window::add_sample(const spec::Threshold& threshold, TimePoint time, std::string text, std::size_t most) {
  const auto place =
      std::partition_point(samples_.begin(), samples_.end(), [&](const Sample& each) { return each.time <= time; });
  samples_.insert(place, {time, std::move(text)});
  const TimePoint limit = samples_.back().time - threshold.within;
  std::erase_if(samples_, [&](const Sample& each) { return each.time < limit; });
  samples_.erase(samples_.begin(), samples_.end() - static_cast<std::ptrdiff_t>(std::min(most, samples_.size())));
}

std::vector<std::string> Window::samples() const {
  std::vector<std::string> texts;
  texts.reserve(samples_.size());
  for (const Sample& sample : samples_) {
    texts.push_back(sample.text);
  }
  return texts;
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
  packer.number(samples_.size());
  for (const Sample& sample : samples_) {
    packer.time(sample.time).text(sample.text);
  }
}

Window Window::unpack(Unpacker& unpacker) {
  Window window;
  for (std::uint64_t left = unpacker.number(); left > 0; --left) {
    window.marks_.push_back({.time = unpacker.time(), .repeats = unpacker.number(), .value = unpacker.number()});
    window.count_ += window.marks_.back().repeats;
  }
  for (std::uint64_t left = unpacker.number(); left > 0; --left) {
    window.samples_.push_back({.time = unpacker.time(), .text = unpacker.text()});
  }
  return window;
}

}  // namespace logtrip::rules
