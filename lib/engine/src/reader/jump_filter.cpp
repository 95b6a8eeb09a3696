#include "jump_filter.hpp"

#include <algorithm>

namespace logtrip::engine {
namespace {

// How many of a file's first stamps choose where its clock starts.
constexpr std::size_t first_witnesses = 32;

}  // namespace

bool JumpFilter::is_jump(TimePoint stamp, std::optional<TimePoint> clock, Duration lateness) {
  return !clock || stamp > *clock + largest_step || stamp + lateness < *clock - largest_step;
}

JumpFilter::Ticket JumpFilter::push(TimePoint stamp) {
  stamps_.push_back(stamp);
  return last_ticket();
}

// The first stamp that most of those after it do not lie far behind.
std::optional<TimePoint> JumpFilter::first_clock(Following following) const {
  if (stamps_.size() < first_witnesses && following == Following::more_may_come) {
    return std::nullopt;
  }
  const auto end = stamps_.begin() + static_cast<std::ptrdiff_t>(std::min(stamps_.size(), first_witnesses));
  for (auto stamp = stamps_.begin();; ++stamp) {
    const auto behind = std::count_if(stamp + 1, end, [&](TimePoint later) { return later < *stamp - largest_step; });
    if (2 * behind <= end - stamp - 1) {
      return *stamp;
    }
  }
}

std::optional<bool> JumpFilter::is_stray(TimePoint clock, Following following) const {
  const TimePoint jump = stamps_.front();
  const bool forward = jump > clock;
  const auto goes_on = [&](TimePoint stamp) {
    return stamp >= clock - largest_step && (!forward || stamp < jump - largest_step);
  };
  // One late line after a long pause does not undo the pause.
  std::size_t wanted = forward ? 2 : 1;
  const auto end = stamps_.begin() + static_cast<std::ptrdiff_t>(std::min(stamps_.size(), witnesses + 1));
  for (auto stamp = stamps_.begin() + 1; stamp != end; ++stamp) {
    if (goes_on(*stamp) && --wanted == 0) {
      return true;
    }
  }
  if (stamps_.size() > witnesses) {
    return false;
  }
  if (following == Following::more_may_come) {
    return std::nullopt;
  }
  return forward ? goes_on(stamps_.back()) : has_a_slow_sender_;
}

std::optional<JumpFilter::Verdict> JumpFilter::judge(std::optional<TimePoint> clock, Duration lateness,
                                                     Following following) {
  if (stamps_.empty()) {
    return std::nullopt;
  }
  clock = clock ? clock : first_clock(following);
  if (!clock) {
    return std::nullopt;
  }
  const TimePoint stamp = stamps_.front();
  const bool jumps = is_jump(stamp, clock, lateness);
  const std::optional<bool> stray = jumps ? is_stray(*clock, following) : false;
  if (!stray) {
    return std::nullopt;
  }
  stamps_.pop_front();
  has_a_slow_sender_ = has_a_slow_sender_ || (*stray && stamp < *clock);
  const TimePoint believed = jumps ? stamp : std::max(stamp, *clock);
  return Verdict{.ticket = ++judged_, .stamp = stamp, .clock = *stray ? *clock : believed, .is_stray = *stray};
}

}  // namespace logtrip::engine
