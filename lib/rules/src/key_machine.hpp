// What each kind of rule does with one key, when a record comes and when time passes.
#pragma once

#include <functional>
#include <optional>

#include "compose.hpp"
#include "key_state.hpp"
#include "spec/rule.hpp"

namespace logtrip::rules {

// The earliest clock at which something happens to the key by itself.
[[nodiscard]] std::optional<TimePoint> next_due(const spec::Rule& rule, const KeyState& state);

class KeyMachine {
 public:
  // Says whether the alert went out.
  using Send = std::function<bool(const Occasion&, Evidence&&)>;

  // `state.touched` must be the clock of whatever the machine is about to be given.
  KeyMachine(const spec::Rule& rule, KeyState& state, const Send& send) : rule_(rule), state_(state), send_(send) {}

  void take(Hit hit, TimePoint time);
  // Fires all that is due by this clock.
  void advance(TimePoint clock);
  // Gives the summary, if any alerts were held.
  void end_cooldown();

 private:
  void take_heartbeat(Duration silence, Evidence evidence, TimePoint time);
  void take_start(const spec::FollowUp& follow_up, const Evidence& evidence, TimePoint time);
  void take_answer(const spec::FollowUp& follow_up, Evidence evidence, TimePoint time);
  bool reaches(const spec::Threshold& threshold, Hit& hit, TimePoint time);
  void end_wait(TimePoint deadline);
  void resolve(Evidence evidence, TimePoint time);
  [[nodiscard]] bool is_cooling(Duration cooldown, TimePoint time) const;
  bool raise(alert::Kind kind, Evidence evidence, TimePoint time);

  const spec::Rule& rule_;
  KeyState& state_;
  const Send& send_;
};

}  // namespace logtrip::rules
