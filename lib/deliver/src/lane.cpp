#include "lane.hpp"

#include <algorithm>
#include <utility>

#include "core/log.hpp"
#include "scrub.hpp"

namespace logtrip::deliver {
namespace {

// A receiver's own words, which stand in brackets, may differ each time that it fails in the same way.
std::string_view without_details(std::string_view error) { return error.substr(0, error.find(" (")); }

}  // namespace

Lane::Lane(const std::string& name, state::Store& store, const os::Clock& clock, const DispatcherOptions& options,
           std::shared_ptr<const Waker> waker)
    : clock_(clock),
      waker_(std::move(waker)),
      calls_(options.destinations.calls),
      queue_(store, name, options.host),
      status_{.name = name} {}

void Lane::configure(const spec::Sink& sink, Driver driver) {
  if (!worker_) {
    worker_ = std::make_unique<Worker>(waker_, calls_, clock_);
  }
  if (!flight_) {
    secrets_.clear();
  } else if (sink.destination != sink_.destination) {
    flight_->is_outdated = true;
    flight_->abandon_at = flight_->started + handover_time;
  }
  secrets_.insert(secrets_.end(), sink.secrets.begin(), sink.secrets.end());
  sink_ = sink;
  driver_ = std::move(driver);
  status_.type = driver_.type;
  queue_.configure(sink, driver_);
  if (status_.last_error.empty()) {
    status_.last_error = queue_.refusals().reason();
  }
  backoff_ = {};
  must_reopen_ = true;
}

void Lane::send_unsaved(const alert::Alert& alert, LazyJson& json) {
  if (unsaved_.size() >= max_unsaved || queue_.must_keep_order(alert)) {
    enqueue(alert, json);
  } else {
    unsaved_.push_back({queue_.pass_by(alert, json, clock_.now()), queue_.outbox().end()});
  }
}

void Lane::pump() {
  collect();
  if (flight_ && flight_->abandon_at && clock_.steady() >= *flight_->abandon_at) {
    worker_ = std::make_unique<Worker>(waker_, calls_, clock_);
    flight_.reset();
  }
  queue_.release_digests(clock_.now());
  queue_.release_reminders(clock_.now());
  backoff_.notice(clock_.steady());
  if (paced_until_ <= clock_.steady()) {
    paced_until_.reset();
  }
  try {
    drop_excess();
    if (flight_) {
      return;
    }
    if (!status_.failing_since) {
      queue_.report_losses(clock_.now());
    }
    if (!backoff_.retry_at() && !paced_until_) {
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
  const bool may_drop = driver_.when_full == WhenFull::oldest_is_lost
                            ? !flight_ || clock_.steady() - flight_->started >= overflow_patience
                            : !flight_ && backoff_.retry_at();
  const std::uint64_t dropped = may_drop ? queue_.drop_excess(flight_ ? flight_->alerts : 0) : 0;
  if (dropped == 0) {
    return;
  }
  status_.dropped.overflow += dropped;
  // A file's saved position is good only with the queue it was saved with. Other sinks must not wait for the commit,
  // or a lasting flood would keep them from ever starting.
  awaits_commit_ = awaits_commit_ || driver_.when_full == WhenFull::reading_waits;
  if (!std::exchange(warned_of_overflow_, true)) {
    const std::string excess = queue_.outbox().committed_size() >= sink_.max_pending
                                   ? std::to_string(sink_.max_pending) + " alerts are waiting (max_pending)"
                                   : std::to_string(sink_.max_pending_size) + " bytes are waiting (max_pending_size)";
    log::warning(about("more than " + excess + ", so the oldest are being dropped"));
  }
}

// An unsaved alert goes first, except into a file: past its position, that may hold alerts which are still queued, and
// which the sink would not find again behind another line.
Window Lane::next_from_queue() {
  if ((awaits_commit_ && !skips_commits_) || (!unsaved_.empty() && queue_.position().empty())) {
    return {};
  }
  Window window = queue_.front();
  if (!unsaved_.empty()) {
    const std::uint64_t later = queue_.outbox().end() - unsaved_.front().queue_end;
    const std::uint64_t earlier = queue_.size() - std::min(later, queue_.size());
    window.alerts = window.alerts.first(std::min<std::uint64_t>(window.alerts.size(), earlier));
  }
  return window;
}

void Lane::start_attempt() {
  Attempt attempt{.window = next_from_queue(),
                  .position = queue_.position(),
                  .max_single_alerts = driver_.pace > Duration::zero() ? 1 : driver_.alerts_per_attempt};
  Flight flight{.started = clock_.steady(),
                .alerts = std::min(attempt.window.alerts.size(), attempt.max_single_alerts)};
  if (attempt.window.alerts.empty() && !unsaved_.empty()) {
    attempt.window = Window::of(unsaved_.front().alert);
    flight.is_unsaved = true;
  }
  if (attempt.window.alerts.empty() && (!must_reopen_ || awaits_commit_)) {
    return;
  }
  if (std::exchange(must_reopen_, false)) {
    attempt.make_sink = driver_.make;
  }
  flight.window = attempt.window;
  flight_ = flight;
  worker_->start(std::move(attempt));
}

void Lane::collect() {
  std::optional<Outcome> outcome = flight_ ? worker_->take_outcome() : std::nullopt;
  if (!outcome) {
    return;
  }
  const Flight flight = *std::exchange(flight_, std::nullopt);
  note_lost_health_alert(*outcome, flight);
  if (outcome->failure && outcome->failure->retry() == Retry::would_repeat) {
    ++outcome->delivered;
    ++status_.dropped.recipient;
  }
  if (!flight.is_stale) {
    acknowledge(*outcome, flight);
  }
  if (!outcome->warning.empty()) {
    log::warning(about(outcome->warning));
  }
  if (driver_.pace > Duration::zero() && (outcome->delivered > 0 || outcome->failure)) {
    paced_until_ = clock_.steady() + driver_.pace;
  }
  if (outcome->delivered > 0) {
    queue_.refusals().note_delivery();
    backoff_ = {};
  }
  if (outcome->failure) {
    note_failure(*outcome->failure);
    if (!flight.is_outdated) {
      queue_.refusals().note_failure(outcome->failure->retry(), status_.last_error);
    }
  } else if (outcome->delivered > 0 || pending() == 0) {
    note_answer();
  }
}

void Lane::acknowledge(const Outcome& outcome, const Flight& flight) {
  const bool refused = outcome.failure && outcome.failure->retry() == Retry::is_useless;
  const bool advanced = outcome.delivered > 0 || refused;
  awaits_commit_ = awaits_commit_ || (advanced && !flight.is_unsaved) || outcome.position != queue_.position();
  queue_.set_position(outcome.position);
  status_.delivered += outcome.delivered;
  status_.dropped.refused += refused ? 1U : 0U;
  if (!flight.is_unsaved) {
    queue_.pop_delivered(outcome.delivered, clock_.now());
    if (refused) {
      queue_.pop_refused();
    }
  } else if (advanced) {
    unsaved_.pop_front();
  }
  warned_of_overflow_ = warned_of_overflow_ && queue_.size() > 0;
}

void Lane::note_failure(const DeliveryError& failure) {
  ++status_.failures;
  const std::string earlier = std::exchange(status_.last_error, fit_to_show(failure.what(), secrets_));
  if (failure.retry() == Retry::is_useless || failure.retry() == Retry::would_repeat) {
    const std::string fate = failure.retry() == Retry::is_useless ? "an alert was refused, and is dropped: " : "";
    log::warning(about(fate + failure.what()));
    status_.failing_since.reset();
    backoff_ = {};
    return;
  }
  if (!status_.failing_since || without_details(earlier) != without_details(status_.last_error)) {
    log::warning(about(failure.what()) + "; will keep trying");
  }
  status_.failing_since = status_.failing_since.value_or(clock_.now());
  backoff_.fail(clock_.steady(), failure.retry_after());
  // With nothing queued it was the opening that failed, and only another opening can show that it is mended.
  must_reopen_ = must_reopen_ || (unsaved_.empty() && queue_.outbox().committed_size() == 0);
}

void Lane::note_lost_health_alert(const Outcome& outcome, const Flight& flight) {
  if (outcome.failure && outcome.delivered < flight.window.alerts.size() &&
      flight.window.alerts[outcome.delivered].rule == alert::health_rule) {
    status_.dropped_health_alerts.refused += outcome.failure->retry() == Retry::is_useless ? 1U : 0U;
    status_.dropped_health_alerts.recipient += outcome.failure->retry() == Retry::would_repeat ? 1U : 0U;
  }
}

void Lane::note_answer() {
  backoff_ = {};
  if (std::exchange(status_.failing_since, std::nullopt)) {
    log::info(about("working again"));
  }
}

std::optional<SteadyTime> Lane::next_pump() const {
  if (flight_ && calls_ == SinkCalls::inside_pump) {
    return clock_.steady();  // its outcome is there
  }
  std::optional<SteadyTime> next = flight_ ? flight_->abandon_at : std::max(backoff_.retry_at(), paced_until_);
  for (const std::optional<TimePoint> release : {queue_.next_digest(), queue_.next_reminders()}) {
    if (release) {
      const SteadyTime due = clock_.steady() + (*release - clock_.now());
      next = std::min(due, next.value_or(due));
    }
  }
  return next;
}

bool Lane::holds_back_reading() const {
  return driver_.when_full == WhenFull::reading_waits && !status_.failing_since && queue_.is_full();
}

SinkStatus Lane::status() const {
  SinkStatus status = status_;
  status.pending = pending();
  status.refusal = queue_.refusals().verdict();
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
  if (flight_ && !flight_->is_unsaved) {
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
  skips_commits_ = false;
}

std::string Lane::about(std::string_view what) const {
  return "sink \"" + name() + "\": " + fit_to_show(what, secrets_);
}

}  // namespace logtrip::deliver
