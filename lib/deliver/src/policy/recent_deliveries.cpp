#include "policy/recent_deliveries.hpp"

namespace logtrip::deliver {

void RecentDeliveries::add(TimePoint now, Duration within) {
  expire(now, within);
  if (groups_.empty() || now - groups_.back().first > within / groups_per_window) {
    groups_.push_back({.first = now});
  }
  groups_.back().last = now;
  ++groups_.back().count;
  ++count_;
}

void RecentDeliveries::expire(TimePoint now, Duration within) {
  // A clock that was set back must not hold the sink shut until it has caught up.
  for (auto group = groups_.rbegin(); group != groups_.rend() && group->last > now; ++group) {
    group->first = group->last = now;
  }
  while (!groups_.empty() && groups_.front().last + within <= now) {
    count_ -= groups_.front().count;
    groups_.pop_front();
  }
}

std::optional<TimePoint> RecentDeliveries::next_expiry(Duration within) const {
  return groups_.empty() ? std::nullopt : std::optional{groups_.front().last + within};
}

void RecentDeliveries::restore(Unpacker& record) {
  for (std::uint64_t groups = record.number(); groups > 0; --groups) {
    groups_.push_back({.first = record.time(), .last = record.time(), .count = record.number()});
    count_ += groups_.back().count;
  }
}

void RecentDeliveries::save(Packer& record) const {
  record.number(groups_.size());
  for (const Group& group : groups_) {
    record.time(group.first).time(group.last).number(group.count);
  }
}

}  // namespace logtrip::deliver
