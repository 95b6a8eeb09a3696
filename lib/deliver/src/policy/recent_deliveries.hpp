// How many alerts a receiver was given within a sliding window.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>

#include "core/saved.hpp"
#include "core/time.hpp"

namespace logtrip::deliver {

// Deliveries close in time are grouped, and leave the window together when the last of them does. That bounds the
// memory whatever the limit, and errs on the side of sending less.
class RecentDeliveries {
 public:
  static constexpr int groups_per_window = 64;

  void add(TimePoint now, Duration within);

  // Forgets those that have left the window.
  void expire(TimePoint now, Duration within);

  [[nodiscard]] std::uint64_t count() const { return count_; }
  [[nodiscard]] std::optional<TimePoint> next_expiry(Duration within) const;

  void restore(Unpacker& record);
  void save(Packer& record) const;

 private:
  struct Group {
    TimePoint first;
    TimePoint last;
    std::uint64_t count = 0;
  };

  std::deque<Group> groups_;
  std::uint64_t count_ = 0;
};

}  // namespace logtrip::deliver
