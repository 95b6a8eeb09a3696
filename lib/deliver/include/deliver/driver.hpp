// How a type of sink plugs into the dispatcher.
//
// A destination is an spdlog sink. It is given one alert's JSON through log(), then flush(), always on one thread. To
// return is to have delivered; to fail it throws DeliveryError. It neither retries nor limits.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "alert/render.hpp"
#include "core/error.hpp"
#include "core/time.hpp"
#include "spec/sink.hpp"

namespace spdlog::sinks {
class sink;
}  // namespace spdlog::sinks

namespace logtrip::deliver {

enum class Retry {
  may_help,       // an outage: the alert stays queued
  needs_mending,  // the receiver refuses logtrip, as with an expired token: the alert stays queued
  is_useless,     // the receiver refuses this alert, which is dropped
  would_repeat,   // some of its recipients have the alert, and the others go without
};

// Any other exception counts as Retry::may_help.
class DeliveryError : public Error {
 public:
  DeliveryError(const std::string& what, Retry retry, std::optional<Duration> retry_after = std::nullopt)
      : Error(what), retry_(retry), retry_after_(retry_after) {}

  [[nodiscard]] Retry retry() const { return retry_; }
  [[nodiscard]] std::optional<Duration> retry_after() const { return retry_after_; }

 private:
  Retry retry_;
  std::optional<Duration> retry_after_;
};

// What gives way when a working sink has max_pending alerts queued. A failing one always loses its oldest.
enum class WhenFull { reading_waits, oldest_is_lost };

// Runs on the sink's own thread, so it may block or throw. It owns all that it uses: it can outlive the dispatcher.
using SinkMaker = std::function<std::shared_ptr<spdlog::sinks::sink>()>;

inline constexpr std::size_t default_alerts_per_attempt = 16;

struct Driver {
  std::string type;
  WhenFull when_full = WhenFull::oldest_is_lost;
  SinkMaker make;
  // For a sink that takes one alert at a time: how many may go between two commits, and so be repeated after a crash.
  std::size_t alerts_per_attempt = default_alerts_per_attempt;
  // The receiver forgets an open alert unless it is told again.
  bool needs_reminders = false;
  // At the receiver, any alert but a `resolved` opens its incident.
  bool keeps_incidents = false;
  // The least time between two requests.
  Duration pace{};
};

[[nodiscard]] Driver driver_for(const spec::Sink& sink, alert::Colour console_colour);

}  // namespace logtrip::deliver
