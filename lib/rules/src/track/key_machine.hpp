// Runs a rule's detectors on one key, and adds what all kinds share: the cooldown, mutes and incidents.
#pragma once

#include <functional>
#include <optional>

#include "compose.hpp"
#include "key_table.hpp"
#include "rules/settings.hpp"
#include "rules/tracker.hpp"

namespace logtrip::rules {

// The earliest clock at which something happens to the key by itself.
[[nodiscard]] std::optional<TimePoint> next_due(const RuleSettings& rule, const KeyState& state);
// Whether an alert at this time, ahead of the key's clock, would fall into a cooldown.
[[nodiscard]] bool is_cooling_ahead(const RuleSettings& rule, const KeyState& state, TimePoint time);

class KeyMachine final : KeyContext {
 public:
  using Send = std::function<void(const Occasion&, Evidence&&)>;

  // `state.touched` must be the clock of whatever the machine is about to be given.
  KeyMachine(const RuleSettings& rule, KeyTable& table, KeyState& state, const MuteSchedule* mutes, const Send& send)
      : rule_(rule), table_(table), state_(state), mutes_(mutes), send_(send) {}

  void take(Hit hit, const Timing& timing);
  // For a rule with only a cooldown, which must not hold the hit back.
  void take_out_of_turn(Hit hit, const Timing& timing);
  // Fires all that is due by this clock.
  void advance(TimePoint clock);
  // Gives the summary, if any alerts were held.
  void end_cooldown();

 private:
  DetectorState& state_of_key() override { return *state_.detectors.at(stage_); }
  DetectorState& state_of_rule() override { return *table_.rule_state()->detectors.at(stage_); }
  [[nodiscard]] const RuleSettings& rule() const override { return rule_; }
  [[nodiscard]] TimePoint clock() const override { return state_.touched; }
  void emit(alert::Kind kind, Hit&& hit, const Timing& timing) override;
  void open_incident(alert::Kind kind, Evidence evidence, TimePoint time) override;
  void resolve(Evidence evidence, const Timing& timing) override;

  [[nodiscard]] const Detector& detector() const { return *rule_.detectors[stage_]; }
  void fire(TimePoint due);
  [[nodiscard]] bool is_cooling(Duration cooldown, TimePoint time) const;
  void catch_up_with_early_alerts(Duration cooldown, TimePoint time);
  void hold(const Evidence& evidence);
  [[nodiscard]] std::optional<TimePoint> muted_until(const Timing& timing) const;
  // Says whether the alert went out, past the mutes and the cooldown.
  bool raise(Occasion occasion, Evidence&& evidence);
  void open(DeferredOpening opening, Evidence&& evidence);

  const RuleSettings& rule_;
  KeyTable& table_;
  KeyState& state_;
  const MuteSchedule* mutes_;
  const Send& send_;
  std::size_t stage_ = 0;  // the detector that is being called
};

}  // namespace logtrip::rules
