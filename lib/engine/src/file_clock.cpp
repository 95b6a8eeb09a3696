#include "file_clock.hpp"

#include <algorithm>

#include "core/saved_values.hpp"

namespace logtrip::engine {

void FileClock::begin(const Block& block) {
  block_ = block;
  block_.modified = std::min(block.modified, block.now);
  if (block.follows_idleness) {
    unstamped_ = run_on(block_.modified);
  }
}

TimePoint FileClock::observe(std::optional<TimePoint> stamp) {
  has_seen_records_ = true;
  if (!stamp || is_far_ahead(*stamp)) {
    return unstamped_.value_or(latest_.value_or(block_.now));
  }
  const TimePoint time = block_.pace == Pace::live ? std::min(*stamp, block_.now) : *stamp;
  latest_ = std::max(latest_.value_or(time), time);
  written_ = block_.modified;
  unstamped_.reset();
  return time;
}

void FileClock::move_on(Duration step, TimePoint now) {
  latest_ = latest_.value_or(now) + step;
  has_seen_records_ = true;
}

std::optional<TimePoint> FileClock::run_on(TimePoint now) const {
  if (!latest_) {
    return std::nullopt;
  }
  return std::max(*latest_, std::min(*latest_ + (now - written_), now));
}

void FileClock::pack(Packer& packer) const {
  pack_all(packer, latest_, written_);
  packer.flag(has_seen_records_);
}

FileClock FileClock::unpack(Unpacker& unpacker) {
  FileClock clock;
  unpack_all(unpacker, clock.latest_, clock.written_);
  clock.has_seen_records_ = unpacker.flag();
  return clock;
}

FileClock FileClock::set_back_to(std::optional<TimePoint> latest) const {
  FileClock clock = *this;
  clock.latest_ = latest;
  return clock;
}

}  // namespace logtrip::engine
