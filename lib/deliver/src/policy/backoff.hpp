// When to try a failing sink again.
#pragma once

#include <algorithm>
#include <optional>

#include "core/time.hpp"

namespace logtrip::deliver {

class Backoff {
 public:
  static constexpr Duration first_wait = std::chrono::milliseconds{500};
  static constexpr Duration max_wait = std::chrono::seconds{30};
  // A receiver may ask for longer than max_wait, but cannot silence us for good.
  static constexpr Duration max_retry_after = std::chrono::minutes{10};

  void fail(SteadyTime now, std::optional<Duration> retry_after) {
    retry_at_ = now + std::clamp(retry_after.value_or(wait_), wait_, max_retry_after);
    wait_ = std::min(2 * wait_, max_wait);
  }

  // Nothing when an attempt may be made at once.
  [[nodiscard]] std::optional<SteadyTime> retry_at() const { return retry_at_; }

  void notice(SteadyTime now) {
    if (retry_at_ && *retry_at_ <= now) {
      retry_at_.reset();
    }
  }

 private:
  Duration wait_ = first_wait;
  std::optional<SteadyTime> retry_at_;
};

}  // namespace logtrip::deliver
