#include "health.hpp"

#include <algorithm>

#include "live/report/reporter.hpp"

namespace logtrip::engine {
namespace {

constexpr std::string_view health_key = "health";

}  // namespace

Health::Health(deliver::Dispatcher& dispatcher, state::Store& store, const os::Clock& clock, Senses senses)
    : dispatcher_(dispatcher), store_(store), clock_(clock), senses_(std::move(senses)) {}

void Health::configure(const config::Health& settings, const std::string& host) {
  sinks_ = settings.sinks;
  host_ = host;
  if (!settings.ping) {
    pinger_.reset();
  } else if (!pinger_ || pinger_->settings() != *settings.ping) {
    pinger_.emplace(*settings.ping, clock_);
  }
  next_check_ = SteadyTime::min();
  // The last run ended before it could save that it had told of this.
  if (unwritable_since_ && incidents_.find_open(status::Fault::Reason::state, {}) == nullptr && !configured_) {
    incidents_.inherit({.fault = {.sentence = "the state cannot be saved"},
                        .host = host,
                        .opened = *unwritable_since_,
                        .sinks = sinks_});
    unsaved_ = true;
  }
  configured_ = true;
}

void Health::check(bool state_fails) {
  const std::vector<deliver::SinkStatus> sinks = dispatcher_.status();
  outages_.note(sinks);
  const std::pair sudden{state_fails, std::count_if(sinks.begin(), sinks.end(), [](const deliver::SinkStatus& sink) {
                           return sink.refusal != deliver::Refusal::none;
                         })};
  if (std::exchange(sudden_faults_, sudden) == sudden && clock_.steady() < next_check_) {
    return;
  }
  next_check_ = clock_.steady() + check_period;
  review_faults(/*is_last=*/false);
  tell_losses(UntoldLosses::When::due);
  if (pinger_ && healthy_ && !is_single_run_) {
    pinger_->beat();
    next_check_ = std::min(next_check_, pinger_->next_beat());
  }
}

std::optional<SteadyTime> Health::next_check() const {
  return sinks_.empty() && !pinger_ ? std::nullopt : std::optional{std::max(next_check_, clock_.steady())};
}

void Health::check_for_the_last_time() {
  outages_.note(dispatcher_.status());
  review_faults(/*is_last=*/true);
  tell_losses(UntoldLosses::When::now);
}

void Health::finish(Duration patience) {
  if (pinger_ && healthy_ && is_single_run_) {
    pinger_->beat();
    pinger_->finish(patience);
  }
  pinger_.reset();
}

void Health::review_faults(bool is_last) {
  if (sinks_.empty() && incidents_.empty() && !pinger_) {
    return;
  }
  const status::Snapshot snapshot = senses_.look();
  std::vector<status::Fault> faults = status::faults_of(snapshot);
  healthy_ = faults.empty();
  const auto is_in_doubt = [this](const status::Fault& fault) {
    return fault.reason == status::Fault::Reason::sink && outages_.may_fail(fault.subject);
  };
  const auto open = [this](const HealthIncidents::Incident& incident, std::span<const std::string> sinks) {
    if (incident.fault.reason == status::Fault::Reason::state) {
      tell_of_state(incident, sinks);
    } else {
      raise(opening_alert(incident), sinks);
    }
  };
  incidents_.review(std::move(faults), {.now = snapshot.time,
                                        .steady = clock_.steady(),
                                        .is_last = is_last,
                                        .host = host_,
                                        .sinks = sinks_,
                                        .is_in_doubt = is_in_doubt,
                                        .on_opened = open,
                                        .on_resolved = [&](const auto& incident) {
                                          raise(resolving_alert(incident, snapshot.time), incident.sinks);
                                        }});
}

void Health::tell_of_state(const HealthIncidents::Incident& incident, std::span<const std::string> sinks) {
  unwritable_since_ = incident.opened;
  store_.set_outage(unwritable_since_);
  const alert::Alert alert = opening_alert(incident);
  dispatcher_.send_unsaved(alert, sinks);
  senses_.on_raised(alert);
}

void Health::note_losses() { losses_.note(senses_.losses(), lost_health_alerts(dispatcher_)); }

void Health::tell_losses(UntoldLosses::When when) {
  note_losses();
  losses_.tell(when, clock_.steady(), [this](const std::string& reason, const UntoldLosses::Untold& untold) {
    const std::vector<std::string> sinks = sinks_to_hear_of(reason, untold);
    raise(loss_alert(reason, untold.count, next_occasion()), sinks);
    return !sinks.empty() || sinks_.empty();
  });
}

// An alert that would only cause the next loss of its kind goes to the other sinks, or waits.
std::vector<std::string> Health::sinks_to_hear_of(const std::string& reason, const UntoldLosses::Untold& untold) const {
  std::vector<std::string> names = sinks_;
  for (const deliver::SinkStatus& sink : dispatcher_.status()) {
    const bool is_full = reason == "sink_overflow" && sink.dropped.overflow > 0 && sink.failing_since;
    const bool would_echo = untold.count <= untold.health_alerts && total_of(sink.dropped_health_alerts) > 0;
    if (is_full || would_echo) {
      std::erase(names, sink.name);
    }
  }
  return names;
}

void Health::note_refused_reload(const std::string& cause) {
  raise(refused_reload_alert(cause, next_occasion()), sinks_);
}

void Health::raise(const alert::Alert& alert, std::span<const std::string> sinks) {
  if (!sinks.empty()) {
    dispatcher_.enqueue(alert, sinks);
    senses_.on_raised(alert);
  }
}

void Health::restore(std::string_view key, std::string_view value) {
  if (key == health_key) {
    Unpacker unpacker{value};
    incidents_.restore(unpacker);
    losses_.restore(unpacker);
    outages_.restore(unpacker);
  }
}

bool Health::has_changes() const {
  return unsaved_ || incidents_.has_changes() || losses_.has_changes() || outages_.has_changes();
}

void Health::save(StateWriter& writer) const {
  if (has_changes()) {
    Packer packer;
    incidents_.save(packer);
    losses_.save(packer);
    outages_.save(packer);
    writer.put(health_key, packer.bytes());
  }
}

void Health::mark_saved() {
  unsaved_ = false;
  incidents_.mark_saved();
  losses_.mark_saved();
  outages_.mark_saved();
  if (unwritable_since_ && incidents_.find_open(status::Fault::Reason::state, {}) == nullptr) {
    unwritable_since_.reset();
    store_.set_outage(unwritable_since_);
  }
}

}  // namespace logtrip::engine
