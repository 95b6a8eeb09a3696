#include "key_machine.hpp"

#include <algorithm>

#include "core/utf8.hpp"

namespace logtrip::rules {
namespace {

constexpr std::size_t max_sample_size = 512;
constexpr Duration tick{1};

std::optional<TimePoint> wait_deadline(const RuleSettings& rule, const KeyState& state) {
  const std::optional<Duration> within = rule.follow_up ? rule.follow_up->within : rule.absent;
  return state.waiting_since && within ? std::optional{*state.waiting_since + *within} : std::nullopt;
}

TimePoint cooldown_end(const RuleSettings& rule, const KeyState& state) {
  return state.cooling_since.value_or(TimePoint{}) + rule.cooldown.value_or(Duration{});
}

// Records that come after their cooldown has ended gather too, or each would get a summary of its own.
TimePoint summary_due(const RuleSettings& rule, const KeyState& state) {
  return state.held_late_since ? *state.held_late_since + rule.cooldown.value_or(Duration{})
                               : cooldown_end(rule, state);
}

void add_sample(std::vector<std::string>& samples, std::string_view text, std::size_t most) {
  samples.emplace_back(utf8::truncate(text, max_sample_size));
  if (samples.size() > most) {
    samples.erase(samples.begin(), samples.end() - static_cast<std::ptrdiff_t>(most));
  }
}

void add_missing(NamedValues& values, const NamedValues& more) {
  for (const auto& value : more) {
    if (find_value(values, value.first) == nullptr) {
      values.push_back(value);
    }
  }
}

Evidence joined(Evidence start, Evidence answer) {
  add_missing(answer.draft.fields, start.draft.fields);
  add_missing(answer.values, start.values);
  answer.draft.count = start.draft.count;
  answer.draft.samples = std::move(start.draft.samples);
  return answer;
}

}  // namespace

std::optional<TimePoint> next_due(const RuleSettings& rule, const KeyState& state) {
  // A record stamped with the deadline itself is still in time, but no longer in a cooldown that ends then.
  std::optional<TimePoint> due = wait_deadline(rule, state);
  if (due) {
    *due += tick;
  }
  if (state.held > 0) {
    due = std::min(due.value_or(TimePoint::max()), summary_due(rule, state));
  }
  if (state.muted_until) {
    due = std::min(due.value_or(TimePoint::max()), *state.muted_until);
  }
  return due;
}

bool is_cooling_ahead(const RuleSettings& rule, const KeyState& state, TimePoint time) {
  const auto is_near = [&](TimePoint since) { return std::chrono::abs(time - since) < rule.cooldown; };
  return (state.cooling_since && is_near(*state.cooling_since)) ||
         std::any_of(state.sent_out_of_turn.begin(), state.sent_out_of_turn.end(), is_near);
}

void KeyMachine::advance(TimePoint clock) {
  for (std::optional<TimePoint> due = next_due(rule_, state_); due && *due <= clock; due = next_due(rule_, state_)) {
    const std::optional<TimePoint> deadline = wait_deadline(rule_, state_);
    if (deadline && *deadline + tick == *due) {
      end_wait(*deadline);
    } else if (state_.muted_until == due) {
      open_incident(*due);
    } else {
      end_cooldown();
    }
  }
}

void KeyMachine::take(Hit hit, const Timing& timing) {
  if (rule_.absent) {
    take_heartbeat(*rule_.absent, std::move(hit.evidence), timing);
    return;
  }
  if (rule_.follow_up && hit.role == Role::answer) {
    take_answer(*rule_.follow_up, std::move(hit.evidence), timing);
    return;
  }
  hit.evidence.draft.count = hit.repeats;
  if (rule_.threshold && !reaches(*rule_.threshold, hit, timing.stamp)) {
    return;
  }
  if (rule_.follow_up) {
    take_start(*rule_.follow_up, hit.evidence, timing);
  } else {
    raise(rule_.threshold ? alert::Kind::threshold : alert::Kind::match, std::move(hit.evidence), timing);
  }
}

void KeyMachine::take_out_of_turn(Hit hit, const Timing& timing) {
  hit.evidence.draft.count = hit.repeats;
  if (!send_({alert::Kind::match, timing, state_.key}, std::move(hit.evidence))) {
    std::vector<TimePoint>& sent = state_.sent_out_of_turn;
    sent.insert(std::upper_bound(sent.begin(), sent.end(), timing.at), timing.at);
  }
}

bool KeyMachine::reaches(const Threshold& threshold, Hit& hit, TimePoint time) {
  alert::Alert& draft = hit.evidence.draft;
  const std::optional<Window::Tally> reached = state_.window.add(threshold, time, hit);
  if (hit.repeats > 0) {
    state_.window.add_sample(time, std::string{utf8::truncate(draft.text, max_sample_size)},
                             std::min<std::size_t>(rule_.samples, threshold.count));
  }
  if (!reached) {
    return false;
  }
  draft.count = reached->count;
  draft.samples = std::exchange(state_.window, {}).samples(reached->start, threshold.within);
  return true;
}

void KeyMachine::take_heartbeat(Duration silence, Evidence evidence, const Timing& timing) {
  const TimePoint time = timing.at;
  if (state_.last_heard && (time < *state_.last_heard || (time == *state_.last_heard && !state_.waiting_since))) {
    return;
  }
  // A late match from before the reported silence, which by the clock still goes on, is no news.
  const bool same_silence = !state_.waiting_since && state_.last_heard && time <= *state_.last_heard + silence &&
                            time + silence < state_.touched;
  state_.last_heard = time;
  if (same_silence) {
    return;
  }
  state_.waiting_since = time;
  state_.start = KeptEvidence{evidence};
  resolve(std::move(evidence), timing);
}

void KeyMachine::take_start(const FollowUp& follow_up, const Evidence& evidence, const Timing& timing) {
  const TimePoint time = timing.at;
  const bool is_sequence = follow_up.kind == FollowUp::Kind::then;
  // A start that is read after its own answer.
  if (state_.last_heard && time < *state_.last_heard && *state_.last_heard <= time + follow_up.within) {
    if (is_sequence && !state_.spare_answer.empty()) {
      raise(alert::Kind::sequence, joined(evidence, std::exchange(state_.spare_answer, {}).unpack()),
            Timing::exactly(*state_.last_heard));
    }
    return;
  }
  if (!state_.waiting_since || (is_sequence ? time >= *state_.waiting_since : time < *state_.waiting_since)) {
    state_.waiting_since = time;
    state_.start = KeptEvidence{evidence};
    state_.start_stamp = timing.is_believed() ? std::nullopt : std::optional{timing.stamp};
  }
}

bool KeyMachine::answers_the_wait(const FollowUp& follow_up, const Evidence& evidence, const Timing& timing) const {
  const bool is_sequence = follow_up.kind == FollowUp::Kind::then;
  if (!state_.waiting_since) {
    // An answer that was given in time, and only read after the deadline, still completes a sequence.
    return is_sequence && state_.lapsed_since && timing.at >= *state_.lapsed_since &&
           timing.at <= *state_.lapsed_since + follow_up.within;
  }
  if (!state_.start_stamp) {
    return timing.at >= *state_.waiting_since;
  }
  // An hour of a log may arrive at once, and that makes no sequence of lines that lie far apart in it.
  if (is_sequence && !timing.is_believed() && timing.stamp > *state_.start_stamp + follow_up.within &&
      state_.start.unpack().draft.file == evidence.draft.file) {
    return false;
  }
  // The start stands at the moment of its arrival, which an answer's rounded stamp may well precede.
  return timing.at >= *state_.waiting_since - stamp_tolerance;
}

void KeyMachine::take_answer(const FollowUp& follow_up, Evidence evidence, const Timing& timing) {
  const bool is_sequence = follow_up.kind == FollowUp::Kind::then;
  const bool follows_lapsed = state_.lapsed_since && timing.at >= *state_.lapsed_since;
  const bool closes = answers_the_wait(follow_up, evidence, timing);
  // Only a stamp that is believed can show that a start, which is read later, came first.
  if (timing.is_believed() && (!state_.last_heard || timing.at >= *state_.last_heard)) {
    state_.last_heard = timing.at;
    state_.spare_answer = is_sequence && !closes ? KeptEvidence{evidence} : KeptEvidence{};
  }
  KeptEvidence start;
  if (closes) {
    state_.waiting_since.reset();
    start = std::exchange(state_.start, {});
  }
  if (is_sequence ? !closes : !follows_lapsed) {
    return;
  }
  state_.lapsed_since.reset();
  if (is_sequence) {
    raise(alert::Kind::sequence, joined(start.unpack(), std::move(evidence)), timing);
  } else {
    resolve(std::move(evidence), timing);
  }
}

void KeyMachine::end_wait(TimePoint deadline) {
  state_.lapsed_since = std::exchange(state_.waiting_since, std::nullopt);
  if (!rule_.follow_up || rule_.follow_up->kind == FollowUp::Kind::expect) {
    open_incident(deadline);
  }
}

void KeyMachine::open_incident(TimePoint time) {
  const Outcome outcome =
      raise(rule_.absent ? alert::Kind::absent : alert::Kind::unanswered, state_.start.unpack(), Timing::exactly(time));
  state_.open = state_.open || outcome.sent;
  state_.muted_until = state_.open ? std::nullopt : outcome.muted_until;
  if (!state_.muted_until && !state_.waiting_since) {
    state_.start = {};
  }
}

void KeyMachine::resolve(Evidence evidence, const Timing& timing) {
  state_.muted_until.reset();
  if (std::exchange(state_.open, false)) {
    send_({alert::Kind::resolved, timing, state_.key}, std::move(evidence));
  }
}

// A record that is late by more than the cooldown must not cut it short, so the clock counts as well.
bool KeyMachine::is_cooling(Duration cooldown, TimePoint time) const {
  const auto is_near = [&](TimePoint moment) {
    return state_.cooling_since && std::chrono::abs(moment - *state_.cooling_since) < cooldown;
  };
  return is_near(time) || (time < state_.cooling_since && is_near(state_.touched));
}

void KeyMachine::catch_up_with_early_alerts(Duration cooldown, TimePoint time) {
  std::vector<TimePoint>& sent = state_.sent_out_of_turn;
  while (!sent.empty() && (time >= sent.front() || (time + cooldown > sent.front() && !is_cooling(cooldown, time)))) {
    end_cooldown();
    state_.cooling_since = sent.front();
    sent.erase(sent.begin());
  }
}

void KeyMachine::hold(const Evidence& evidence) {
  if (state_.held++ == 0 && cooldown_end(rule_, state_) <= state_.touched) {
    state_.held_late_since = state_.touched;
  }
  add_sample(state_.held_samples, evidence.draft.text, rule_.samples);
  state_.last_held = KeptEvidence{evidence};
}

KeyMachine::Outcome KeyMachine::raise(alert::Kind kind, Evidence evidence, const Timing& timing) {
  if (rule_.cooldown) {
    catch_up_with_early_alerts(*rule_.cooldown, timing.at);
    if (is_cooling(*rule_.cooldown, timing.at)) {
      hold(evidence);
      return {};
    }
    end_cooldown();
  }
  const std::optional<TimePoint> muted_until = send_({kind, timing, state_.key}, std::move(evidence));
  // Nobody was told of a muted alert, so it holds nothing back.
  if (rule_.cooldown && !muted_until) {
    state_.cooling_since = timing.at;
  }
  return {.sent = !muted_until, .muted_until = muted_until};
}

void KeyMachine::end_cooldown() {
  if (state_.held == 0) {
    return;
  }
  Evidence evidence = std::exchange(state_.last_held, {}).unpack();
  evidence.draft.count = std::exchange(state_.held, 0);
  evidence.draft.samples = std::exchange(state_.held_samples, {});
  state_.held_late_since.reset();
  send_({alert::Kind::summary, Timing::exactly(cooldown_end(rule_, state_)), state_.key}, std::move(evidence));
}

}  // namespace logtrip::rules
