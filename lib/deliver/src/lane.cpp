#include "lane.hpp"

#include <algorithm>
#include <utility>

#include "core/log.hpp"
#include "scrub.hpp"

namespace logtrip::deliver {

Lane::Lane(const std::string& name, state::Store& store, const os::Clock& clock, const std::string& host,
           std::shared_ptr<const Waker> waker)
    : clock_(clock), waker_(std::move(waker)), queue_(store, name, host), status_{.name = name} {}

void Lane::configure(const spec::Sink& sink, Driver driver) {
  if (!worker_) {
    worker_ = std::make_unique<Worker>(waker_);
  }
  if (!flight_) {
    secrets_.clear();
  } else if (sink.destination != sink_.destination) {
    flight_->abandon_at = flight_->started + handover_time;
  }
  secrets_.insert(secrets_.end(), sink.secrets.begin(), sink.secrets.end());
  sink_ = sink;
  driver_ = std::move(driver);
  status_.type = driver_.type;
  queue_.configure(sink, driver_.needs_reminders);
  backoff_ = {};
  must_reopen_ = true;
}

void Lane::enqueue(const alert::Alert& alert, LazyJson& json) {
  if (alert.severity >= sink_.min_severity) {
    queue_.offer(alert, json, clock_.now());
  }
}

void Lane::pump() {
  collect();
  if (flight_ && flight_->abandon_at && clock_.steady() >= *flight_->abandon_at) {
    worker_ = std::make_unique<Worker>(waker_);
    flight_.reset();
  }
  queue_.release_digests(clock_.now());
  queue_.release_reminders(clock_.now());
  if (flight_) {
    return;
  }
  backoff_.notice(clock_.steady());
  try {
    if (driver_.when_full == WhenFull::oldest_is_lost || backoff_.retry_at()) {
      drop_excess();
    }
    if (!status_.failing_since) {
      queue_.report_losses(clock_.now());
    }
    if (!backoff_.retry_at() && !awaits_commit_) {
      start_attempt();
    }
  } catch (const state::Damaged&) {
    throw;  // every lane has to hear of it
  } catch (const Error& unreadable) {
    if (!backoff_.retry_at()) {
      note_failure({unreadable.what(), Retry::may_help});
    }
  }
}

void Lane::drop_excess() {
  const std::uint64_t dropped = queue_.drop_excess();
  if (dropped == 0) {
    return;
  }
  status_.dropped.overflow += dropped;
  // A file's saved position is good only with the queue it was saved with. Other sinks must not wait for the commit,
  // or a lasting flood would keep them from ever starting.
  awaits_commit_ = awaits_commit_ || driver_.when_full == WhenFull::reading_waits;
  if (!std::exchange(warned_of_overflow_, true)) {
    log::warning(about("more than " + std::to_string(sink_.max_pending) +
                       " alerts are waiting (max_pending), so the oldest are being dropped"));
  }
}

void Lane::start_attempt() {
  Attempt attempt{
      .window = queue_.front(), .position = queue_.position(), .max_single_alerts = driver_.alerts_per_attempt};
  if (attempt.window.alerts.empty() && !must_reopen_) {
    return;
  }
  if (std::exchange(must_reopen_, false)) {
    attempt.make_sink = driver_.make;
  }
  flight_ = {.started = clock_.steady()};
  worker_->start(std::move(attempt));
}

void Lane::collect() {
  const std::optional<Outcome> outcome = flight_ ? worker_->take_outcome() : std::nullopt;
  if (!outcome) {
    return;
  }
  if (!std::exchange(flight_, std::nullopt)->is_stale) {
    acknowledge(*outcome);
  }
  if (!outcome->warning.empty()) {
    log::warning(about(outcome->warning));
  }
  if (outcome->delivered > 0) {
    backoff_ = {};
  }
  if (outcome->failure) {
    note_failure(*outcome->failure);
  } else if (outcome->delivered > 0 || queue_.outbox().size() == 0) {
    note_answer();
  }
}

void Lane::acknowledge(const Outcome& outcome) {
  const bool refused = outcome.failure && outcome.failure->retry() == Retry::is_useless;
  awaits_commit_ = outcome.delivered > 0 || refused || outcome.position != queue_.position();
  queue_.pop_delivered(outcome.delivered, clock_.now());
  queue_.set_position(outcome.position);
  status_.delivered += outcome.delivered;
  if (refused) {
    queue_.pop_refused();
    ++status_.dropped.refused;
  }
  warned_of_overflow_ = warned_of_overflow_ && queue_.outbox().size() > 0;
}

void Lane::note_failure(const DeliveryError& failure) {
  ++status_.failures;
  const std::string earlier = std::exchange(status_.last_error, scrub(failure.what(), secrets_));
  if (failure.retry() == Retry::is_useless) {
    log::warning(about(std::string{"an alert was refused, and is dropped: "} + failure.what()));
    status_.failing_since.reset();
    backoff_ = {};
    return;
  }
  if (!status_.failing_since || earlier != status_.last_error) {
    log::warning(about(failure.what()) + "; will keep trying");
  }
  status_.failing_since = status_.failing_since.value_or(clock_.now());
  backoff_.fail(clock_.steady(), failure.retry_after());
  // With nothing queued it was the opening that failed, and only another opening can show that it is mended.
  must_reopen_ = must_reopen_ || queue_.outbox().committed_size() == 0;
}

void Lane::note_answer() {
  backoff_ = {};
  if (std::exchange(status_.failing_since, std::nullopt)) {
    log::info(about("working again"));
  }
}

std::optional<SteadyTime> Lane::next_pump() const {
  std::optional<SteadyTime> next = flight_ ? flight_->abandon_at : backoff_.retry_at();
  for (const std::optional<TimePoint> release : {queue_.next_digest(), queue_.next_reminders()}) {
    if (release) {
      const SteadyTime due = clock_.steady() + (*release - clock_.now());
      next = std::min(due, next.value_or(due));
    }
  }
  return next;
}

bool Lane::holds_back_reading() const {
  return driver_.when_full == WhenFull::reading_waits && !status_.failing_since &&
         queue_.outbox().size() >= std::max<std::size_t>(sink_.max_pending, 1);
}

SinkStatus Lane::status() const {
  SinkStatus status = status_;
  status.pending = queue_.outbox().size();
  const Duration waited = flight_ ? clock_.steady() - flight_->started : Duration::zero();
  if (waited >= stall_time && !status.failing_since) {
    status.last_error = "no answer for " + format_duration(std::chrono::floor<std::chrono::seconds>(waited));
    status.failing_since = clock_.now() - waited;
  }
  return status;
}

void Lane::finish(std::chrono::steady_clock::time_point deadline) {
  worker_->wait_until_stopped(deadline);
  collect();
  if (flight_) {
    log::warning(about("no answer before shutdown; its alerts stay queued"));
  }
}

void Lane::notice_emptied_store() {
  if (flight_) {
    flight_->is_stale = true;
  }
  if (const std::uint64_t lost = queue_.forget_committed(); lost > 0) {
    status_.dropped.damaged_state += lost;
    log::warning(about("queued alerts lost with the damaged state: " + std::to_string(lost)));
  }
}

void Lane::mark_saved() {
  queue_.mark_saved();
  awaits_commit_ = false;
}

std::string Lane::about(std::string_view what) const { return "sink \"" + name() + "\": " + scrub(what, secrets_); }

}  // namespace logtrip::deliver
