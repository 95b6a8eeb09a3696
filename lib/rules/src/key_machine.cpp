#include "key_machine.hpp"

#include <algorithm>

#include "core/utf8.hpp"

namespace logtrip::rules {
namespace {

constexpr std::size_t max_sample_size = 512;
constexpr Duration tick{1};

std::optional<TimePoint> wait_deadline(const spec::Rule& rule, const KeyState& state) {
  const std::optional<Duration> within = rule.follow_up ? rule.follow_up->within : rule.absent;
  return state.waiting_since && within ? std::optional{*state.waiting_since + *within} : std::nullopt;
}

TimePoint cooldown_end(const spec::Rule& rule, const KeyState& state) {
  return state.cooling_since.value_or(TimePoint{}) + rule.cooldown.value_or(Duration{});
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

std::optional<TimePoint> next_due(const spec::Rule& rule, const KeyState& state) {
  // A record stamped with the deadline itself is still in time, but no longer in a cooldown that ends then.
  std::optional<TimePoint> due = wait_deadline(rule, state);
  if (due) {
    *due += tick;
  }
  if (state.held > 0) {
    due = std::min(due.value_or(TimePoint::max()), cooldown_end(rule, state));
  }
  return due;
}

void KeyMachine::advance(TimePoint clock) {
  for (std::optional<TimePoint> due = next_due(rule_, state_); due && *due <= clock; due = next_due(rule_, state_)) {
    const std::optional<TimePoint> deadline = wait_deadline(rule_, state_);
    if (deadline && *deadline + tick == *due) {
      end_wait(*deadline);
    } else {
      end_cooldown();
    }
  }
}

void KeyMachine::take(Hit hit, TimePoint time) {
  if (rule_.absent) {
    take_heartbeat(*rule_.absent, std::move(hit.evidence), time);
    return;
  }
  if (rule_.follow_up && hit.role == Role::answer) {
    take_answer(*rule_.follow_up, std::move(hit.evidence), time);
    return;
  }
  hit.evidence.draft.count = hit.repeats;
  if (rule_.threshold && !reaches(*rule_.threshold, hit, time)) {
    return;
  }
  if (rule_.follow_up) {
    take_start(*rule_.follow_up, hit.evidence, time);
  } else {
    raise(rule_.threshold ? alert::Kind::threshold : alert::Kind::match, std::move(hit.evidence), time);
  }
}

bool KeyMachine::reaches(const spec::Threshold& threshold, Hit& hit, TimePoint time) {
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

void KeyMachine::take_heartbeat(Duration silence, Evidence evidence, TimePoint time) {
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
  resolve(std::move(evidence), time);
}

void KeyMachine::take_start(const spec::FollowUp& follow_up, const Evidence& evidence, TimePoint time) {
  const bool is_sequence = follow_up.kind == spec::FollowUp::Kind::then;
  // A start that is read after its own answer.
  if (state_.last_heard && time < *state_.last_heard && *state_.last_heard <= time + follow_up.within) {
    if (is_sequence && !state_.spare_answer.empty()) {
      raise(alert::Kind::sequence, joined(evidence, std::exchange(state_.spare_answer, {}).unpack()),
            *state_.last_heard);
    }
    return;
  }
  if (!state_.waiting_since || (is_sequence ? time >= *state_.waiting_since : time < *state_.waiting_since)) {
    state_.waiting_since = time;
    state_.start = KeptEvidence{evidence};
  }
}

void KeyMachine::take_answer(const spec::FollowUp& follow_up, Evidence evidence, TimePoint time) {
  const bool is_sequence = follow_up.kind == spec::FollowUp::Kind::then;
  const bool follows_lapsed = state_.lapsed_since && time >= *state_.lapsed_since;
  // An answer that was given in time, and only read after the deadline, still completes a sequence.
  const bool closes = state_.waiting_since
                          ? time >= *state_.waiting_since
                          : is_sequence && follows_lapsed && time <= *state_.lapsed_since + follow_up.within;
  if (!state_.last_heard || time >= *state_.last_heard) {
    state_.last_heard = time;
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
    raise(alert::Kind::sequence, joined(start.unpack(), std::move(evidence)), time);
  } else {
    resolve(std::move(evidence), time);
  }
}

void KeyMachine::end_wait(TimePoint deadline) {
  state_.lapsed_since = std::exchange(state_.waiting_since, std::nullopt);
  if (!rule_.follow_up || rule_.follow_up->kind == spec::FollowUp::Kind::expect) {
    const KeptEvidence start = std::exchange(state_.start, {});
    const bool sent = raise(rule_.absent ? alert::Kind::absent : alert::Kind::unanswered, start.unpack(), deadline);
    state_.open = state_.open || sent;
  }
}

void KeyMachine::resolve(Evidence evidence, TimePoint time) {
  if (std::exchange(state_.open, false)) {
    send_({alert::Kind::resolved, time, state_.key}, std::move(evidence));
  }
}

// A record that is late by more than the cooldown must not cut it short, so the clock counts as well.
bool KeyMachine::is_cooling(Duration cooldown, TimePoint time) const {
  const auto is_near = [&](TimePoint moment) {
    return state_.cooling_since && std::chrono::abs(moment - *state_.cooling_since) < cooldown;
  };
  return is_near(time) || (time < state_.cooling_since && is_near(state_.touched));
}

bool KeyMachine::raise(alert::Kind kind, Evidence evidence, TimePoint time) {
  if (rule_.cooldown) {
    if (is_cooling(*rule_.cooldown, time)) {
      ++state_.held;
      add_sample(state_.held_samples, evidence.draft.text, rule_.samples);
      state_.last_held = KeptEvidence{evidence};
      return false;
    }
    end_cooldown();
    state_.cooling_since = time;
  }
  return send_({kind, time, state_.key}, std::move(evidence));
}

void KeyMachine::end_cooldown() {
  if (state_.held == 0) {
    return;
  }
  Evidence evidence = std::exchange(state_.last_held, {}).unpack();
  evidence.draft.count = std::exchange(state_.held, 0);
  evidence.draft.samples = std::exchange(state_.held_samples, {});
  send_({alert::Kind::summary, cooldown_end(rule_, state_), state_.key}, std::move(evidence));
}

}  // namespace logtrip::rules
