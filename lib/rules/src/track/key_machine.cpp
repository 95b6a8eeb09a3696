#include "key_machine.hpp"

#include <algorithm>

namespace logtrip::rules {
namespace {

constexpr Duration tick{1};

TimePoint cooldown_end(const RuleSettings& rule, const KeyState& state) {
  return state.cooldown.since.value_or(TimePoint{}) + rule.cooldown.value_or(Duration{});
}

// Records that come after their cooldown has ended gather too, or each would get a summary of its own.
TimePoint summary_due(const RuleSettings& rule, const KeyState& state) {
  const std::optional<TimePoint>& late_since = state.cooldown.held->late_since;
  return late_since ? *late_since + rule.cooldown.value_or(Duration{}) : cooldown_end(rule, state);
}

}  // namespace

std::optional<TimePoint> next_due(const RuleSettings& rule, const KeyState& state) {
  std::optional<TimePoint> due = state.incident.muted_until;
  const auto consider = [&](TimePoint time) { due = std::min(due.value_or(time), time); };
  // A record at the deadline itself is still in time, but no longer in a cooldown that ends then.
  for (std::size_t stage = 0; stage < rule.detectors.size(); ++stage) {
    if (const std::optional<TimePoint> deadline = rule.detectors[stage]->deadline(*state.detectors.at(stage))) {
      consider(*deadline + tick);
    }
  }
  if (state.cooldown.held) {
    consider(summary_due(rule, state));
  }
  return due;
}

bool is_cooling_ahead(const RuleSettings& rule, const KeyState& state, TimePoint time) {
  const auto is_near = [&](TimePoint since) { return std::chrono::abs(time - since) < rule.cooldown; };
  return (state.cooldown.since && is_near(*state.cooldown.since)) ||
         std::any_of(state.cooldown.sent_out_of_turn.begin(), state.cooldown.sent_out_of_turn.end(), is_near);
}

void KeyMachine::advance(TimePoint clock) {
  for (std::optional<TimePoint> due = next_due(rule_, state_); due && *due <= clock; due = next_due(rule_, state_)) {
    fire(*due);
  }
}

void KeyMachine::fire(TimePoint due) {
  for (stage_ = 0; stage_ < rule_.detectors.size(); ++stage_) {
    if (detector().deadline(state_of_key()) == due - tick) {
      detector().on_deadline(*this, due - tick);
      return;
    }
  }
  if (state_.incident.muted_until != due) {
    end_cooldown();
    return;
  }
  state_.incident.muted_until.reset();
  for (stage_ = 0; stage_ < rule_.detectors.size(); ++stage_) {
    detector().on_unmuted(*this, due);
  }
}

void KeyMachine::take(Hit hit, const Timing& timing) {
  if (hit.role == Role::answer) {
    for (stage_ = 0; stage_ < rule_.detectors.size(); ++stage_) {
      detector().on_answer(*this, hit.evidence, timing);
    }
    return;
  }
  hit.evidence.draft.count = hit.repeats;
  stage_ = 0;
  if (rule_.detectors.empty()) {
    raise({alert::Kind::match, timing, state_.key}, std::move(hit.evidence));
  } else {
    detector().on_match(*this, std::move(hit), timing);
  }
}

void KeyMachine::take_out_of_turn(Hit hit, const Timing& timing) {
  hit.evidence.draft.count = hit.repeats;
  if (!send_({alert::Kind::match, timing, state_.key}, std::move(hit.evidence))) {
    std::vector<TimePoint>& sent = state_.cooldown.sent_out_of_turn;
    sent.insert(std::upper_bound(sent.begin(), sent.end(), timing.at), timing.at);
  }
}

void KeyMachine::emit(alert::Kind kind, Hit&& hit, const Timing& timing) {
  if (stage_ + 1 == rule_.detectors.size()) {
    raise({kind, timing, state_.key, &detector()}, std::move(hit.evidence));
    return;
  }
  hit.evidence.draft.kind = kind;
  ++stage_;
  detector().on_match(*this, std::move(hit), timing);
  --stage_;
}

bool KeyMachine::open_incident(alert::Kind kind, Evidence evidence, TimePoint time) {
  const Outcome outcome = raise({kind, Timing::exactly(time), state_.key, &detector(), true}, std::move(evidence));
  Incident& incident = state_.incident;
  incident.open = incident.open || outcome.sent;
  incident.muted_until = incident.open ? std::nullopt : outcome.muted_until;
  return incident.muted_until.has_value();
}

void KeyMachine::resolve(Evidence evidence, const Timing& timing) {
  state_.incident.muted_until.reset();
  if (std::exchange(state_.incident.open, false)) {
    send_({alert::Kind::resolved, timing, state_.key, &detector()}, std::move(evidence));
  }
}

// A record that is late by more than the cooldown must not cut it short, so the clock counts as well.
bool KeyMachine::is_cooling(Duration cooldown, TimePoint time) const {
  const auto is_near = [&](TimePoint moment) {
    return state_.cooldown.since && std::chrono::abs(moment - *state_.cooldown.since) < cooldown;
  };
  return is_near(time) || (time < state_.cooldown.since && is_near(state_.touched));
}

void KeyMachine::catch_up_with_early_alerts(Duration cooldown, TimePoint time) {
  std::vector<TimePoint>& sent = state_.cooldown.sent_out_of_turn;
  while (!sent.empty() && (time >= sent.front() || (time + cooldown > sent.front() && !is_cooling(cooldown, time)))) {
    end_cooldown();
    state_.cooldown.since = sent.front();
    sent.erase(sent.begin());
  }
}

void KeyMachine::hold(const Evidence& evidence) {
  std::unique_ptr<HeldAlerts>& held = state_.cooldown.held;
  if (!held) {
    held = std::make_unique<HeldAlerts>();
    held->late_since = cooldown_end(rule_, state_) <= state_.touched ? std::optional{state_.touched} : std::nullopt;
  }
  ++held->count;
  held->last = KeptEvidence{evidence};
  held->samples.push_back(sample_of(evidence));
  if (held->samples.size() > rule_.samples) {
    held->samples.erase(held->samples.begin(), held->samples.end() - static_cast<std::ptrdiff_t>(rule_.samples));
  }
}

KeyMachine::Outcome KeyMachine::raise(const Occasion& occasion, Evidence&& evidence) {
  const Timing& timing = occasion.timing;
  if (rule_.cooldown) {
    catch_up_with_early_alerts(*rule_.cooldown, timing.at);
    if (is_cooling(*rule_.cooldown, timing.at)) {
      hold(evidence);
      return {};
    }
    end_cooldown();
  }
  const std::optional<TimePoint> muted_until = send_(occasion, std::move(evidence));
  // Nobody was told of a muted alert, so it holds nothing back.
  if (rule_.cooldown && !muted_until) {
    state_.cooldown.since = timing.at;
  }
  return {.sent = !muted_until, .muted_until = muted_until};
}

void KeyMachine::end_cooldown() {
  const std::unique_ptr<HeldAlerts> held = std::move(state_.cooldown.held);
  if (!held) {
    return;
  }
  Evidence evidence = held->last.unpack();
  evidence.draft.count = held->count;
  evidence.draft.samples = std::move(held->samples);
  send_({alert::Kind::summary, Timing::exactly(cooldown_end(rule_, state_)), state_.key}, std::move(evidence));
}

}  // namespace logtrip::rules
