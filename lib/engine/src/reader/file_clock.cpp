#include "file_clock.hpp"

#include <algorithm>

namespace logtrip::engine {
namespace {

// A clock that has been set right, or wrong, is forgotten after this long.
constexpr Duration skew_memory = std::chrono::minutes{10};

}  // namespace

void Skew::observe(Duration lag, TimePoint now) {
  const auto is_stale = [&](const Sighting& sighting) { return std::chrono::abs(now - sighting.time) > skew_memory; };
  if (is_stale(best_) || std::chrono::abs(lag) <= std::chrono::abs(best_.lag)) {
    best_ = {lag, now};
  }
  if (is_stale(worst_) || lag >= worst_.lag) {
    worst_ = {lag, now};
  }
}

void Skew::pack(Packer& packer) const {
  for (const Sighting& sighting : {best_, worst_}) {
    packer.time(sighting.time - sighting.lag).time(sighting.time);
  }
}

void Skew::unpack(Unpacker& unpacker) {
  for (Sighting* sighting : {&best_, &worst_}) {
    const TimePoint stamp = unpacker.time();
    sighting->time = unpacker.time();
    sighting->lag = sighting->time - stamp;
  }
}

std::optional<TimePoint> FileClock::run_on(TimePoint now) const {
  return latest ? std::optional{std::min(*latest + std::max(now - written, Duration{}), now)} : std::nullopt;
}

}  // namespace logtrip::engine
