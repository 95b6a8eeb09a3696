#include "courier.hpp"

#include <array>

#include "sinks/line_sink.hpp"

namespace logtrip::deliver {
namespace {

// Not through an spdlog logger, which would swallow the sink's exceptions.
void log_to(spdlog::sinks::sink& sink, const QueuedAlert& alert) {
  constexpr std::array levels{spdlog::level::info, spdlog::level::warn, spdlog::level::err, spdlog::level::critical};
  sink.log(spdlog::details::log_msg{alert.rule, levels.at(static_cast<std::size_t>(alert.severity)), alert.json});
}

template <typename Action>
std::optional<DeliveryError> failure_of(Action action) {
  try {
    action();
    return std::nullopt;
  } catch (const DeliveryError& failure) {
    return failure;
  } catch (const std::exception& failure) {
    return DeliveryError{failure.what(), Retry::may_help};
  }
}

Outcome deliver_singly(spdlog::sinks::sink& sink, const Attempt& attempt, const os::Clock& clock,
                       const std::atomic<bool>& stopping) {
  const SteadyTime deadline = clock.steady() + Courier::max_single_time;
  Outcome outcome;
  outcome.failure = failure_of([&] {
    for (const QueuedAlert& alert : attempt.window.alerts) {
      log_to(sink, alert);
      sink.flush();
      if (++outcome.delivered == attempt.max_single_alerts || stopping || clock.steady() >= deadline) {
        break;
      }
    }
  });
  return outcome;
}

Outcome deliver_together(LineSink& sink, const Attempt& attempt) {
  auto failure = failure_of([&] {
    sink.begin(attempt.position);
    for (const QueuedAlert& alert : attempt.window.alerts) {
      if (!sink.wants_more()) {
        break;
      }
      log_to(sink, alert);
    }
    sink.flush();
  });
  const LineSink::Receipt& receipt = sink.receipt();
  return {receipt.lines, std::move(failure), receipt.position, receipt.warning};
}

}  // namespace

Outcome Courier::make(const Attempt& attempt, const std::atomic<bool>& stopping) {
  if (attempt.make_sink) {
    make_sink_ = attempt.make_sink;
    sink_.reset();
  }
  if (!sink_) {
    if (const auto failure = failure_of([&] { sink_ = make_sink_(); })) {
      // No alert is to blame, so none may be dropped for it.
      return {.failure = DeliveryError{failure->what(), Retry::may_help}, .position = attempt.position};
    }
  }
  auto* const lines = dynamic_cast<LineSink*>(sink_.get());
  return lines != nullptr ? deliver_together(*lines, attempt) : deliver_singly(*sink_, attempt, clock_, stopping);
}

}  // namespace logtrip::deliver
