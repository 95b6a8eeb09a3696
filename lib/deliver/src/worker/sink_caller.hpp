// One attempt at giving alerts to a sink. The only place that calls a sink, and where its exceptions end.
#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <string>

#include "deliver/driver.hpp"
#include "os/clock.hpp"
#include "queue/outbox.hpp"

namespace logtrip::deliver {

struct Attempt {
  SinkMaker make_sink;  // if set, the sink is made anew first
  ConsoleStyle console;
  Chunk chunk;  // if empty, the sink is only opened
  std::string position;
  std::size_t max_single_alerts = default_alerts_per_attempt;
};

struct Outcome {
  std::size_t delivered = 0;             // from the front of the chunk, which may end early without a failure
  std::optional<DeliveryError> failure;  // of the alert after those
  std::string position;
  std::string warning;
};

class SinkCaller {
 public:
  // An attempt on a sink that takes one alert at a time ends after max_single_alerts, or after this long. The bounds
  // limit what a crash can repeat, and how long max_pending goes unenforced.
  static constexpr Duration max_single_time = std::chrono::seconds{1};

  explicit SinkCaller(const os::Clock& clock) : clock_(clock) {}

  [[nodiscard]] Outcome make(const Attempt& attempt, const std::atomic<bool>& stopping);

 private:
  const os::Clock& clock_;
  SinkMaker make_sink_;
  std::shared_ptr<spdlog::sinks::sink> sink_;
};

}  // namespace logtrip::deliver
