#include "worker/sink_caller.hpp"

#include <spdlog/sinks/sink.h>

#include <array>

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
  const SteadyTime deadline = clock.steady() + SinkCaller::max_single_time;
  Outcome outcome;
  outcome.failure = failure_of([&] {
    for (const QueuedAlert& alert : attempt.chunk.alerts) {
      log_to(sink, alert);
      sink.flush();
      if (++outcome.delivered == attempt.max_single_alerts || stopping || clock.steady() >= deadline) {
        break;
      }
    }
  });
  return outcome;
}

Outcome deliver_together(spdlog::sinks::sink& sink, ChunkWriter& writer, const Attempt& attempt) {
  auto failure = failure_of([&] {
    writer.begin(attempt.position);
    for (const QueuedAlert& alert : attempt.chunk.alerts) {
      if (!writer.wants_more()) {
        break;
      }
      log_to(sink, alert);
    }
    sink.flush();
  });
  const ChunkWriter::Receipt& receipt = writer.receipt();
  return {receipt.lines, std::move(failure), receipt.position, receipt.warning};
}

}  // namespace

Outcome SinkCaller::make(const Attempt& attempt, const std::atomic<bool>& stopping) {
  if (attempt.make_sink) {
    make_sink_ = attempt.make_sink;
    sink_.reset();
  }
  if (!sink_) {
    if (const auto failure = failure_of([&] { sink_ = make_sink_(attempt.console); })) {
      // No alert is to blame, so none may be dropped for it.
      return {.failure = DeliveryError{failure->what(), Retry::may_help}, .position = attempt.position};
    }
  }
  auto* const writer = dynamic_cast<ChunkWriter*>(sink_.get());
  return writer != nullptr ? deliver_together(*sink_, *writer, attempt)
                           : deliver_singly(*sink_, attempt, clock_, stopping);
}

}  // namespace logtrip::deliver
