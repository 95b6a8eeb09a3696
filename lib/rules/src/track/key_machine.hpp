// What each kind of rule does with one key, when a record comes and when time passes.
#pragma once

#include <functional>
#include <optional>

#include "compose.hpp"
#include "key_state.hpp"
#include "rules/settings.hpp"

namespace logtrip::rules {

// The earliest clock at which something happens to the key by itself.
[[nodiscard]] std::optional<TimePoint> next_due(const RuleSettings& rule, const KeyState& state);
// Whether an alert at this time, ahead of the key's clock, would fall into a cooldown.
[[nodiscard]] bool is_cooling_ahead(const RuleSettings& rule, const KeyState& state, TimePoint time);

class KeyMachine {
 public:
  // Returns the end of the mute that kept the alert from going out, if one did.
  using Send = std::function<std::optional<TimePoint>(const Occasion&, Evidence&&)>;

  // `state.touched` must be the clock of whatever the machine is about to be given.
  KeyMachine(const RuleSettings& rule, KeyState& state, const Send& send) : rule_(rule), state_(state), send_(send) {}

  void take(Hit hit, const Timing& timing);
  // For a rule with only a cooldown, which must not hold the hit back.
  void take_out_of_turn(Hit hit, const Timing& timing);
  // Fires all that is due by this clock.
  void advance(TimePoint clock);
  // Gives the summary, if any alerts were held.
  void end_cooldown();

 private:
  void take_heartbeat(Duration silence, Evidence evidence, const Timing& timing);
  void take_start(const FollowUp& follow_up, const Evidence& evidence, const Timing& timing);
  void take_answer(const FollowUp& follow_up, Evidence evidence, const Timing& timing);
  [[nodiscard]] bool answers_the_wait(const FollowUp& follow_up, const Evidence& evidence, const Timing& timing) const;
  bool reaches(const Threshold& threshold, Hit& hit, TimePoint time);
  void end_wait(TimePoint deadline);
  void open_incident(TimePoint time);
  void resolve(Evidence evidence, const Timing& timing);
  [[nodiscard]] bool is_cooling(Duration cooldown, TimePoint time) const;
  void catch_up_with_early_alerts(Duration cooldown, TimePoint time);
  void hold(const Evidence& evidence);

  struct Outcome {
    bool sent = false;
    std::optional<TimePoint> muted_until;
  };
  Outcome raise(alert::Kind kind, Evidence evidence, const Timing& timing);

  const RuleSettings& rule_;
  KeyState& state_;
  const Send& send_;
};

}  // namespace logtrip::rules
