// Tells people of whatever keeps alerts from reaching them: faults, losses and refused reloads. While
// nothing does, it pings.
//
// What it has told is saved in the transaction that queues the alert, so a crash neither repeats nor skips one.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "config/config.hpp"
#include "deliver/dispatcher.hpp"
#include "deliver/pinger.hpp"
#include "health_alerts.hpp"
#include "health_incidents.hpp"
#include "os/clock.hpp"
#include "sink_outages.hpp"
#include "state/store.hpp"
#include "untold_losses.hpp"

namespace logtrip::engine {

class Health {
 public:
  // Looking costs O(files), so it is done this often, and at once when a sink refuses or the state fails.
  static constexpr Duration check_period = std::chrono::seconds{1};

  struct Senses {
    std::function<status::Snapshot()> look;  // its rules are not needed
    std::function<status::Losses()> losses;
    std::function<void(const alert::Alert&)> on_raised;
  };

  // The dispatcher, the store and the clock must outlive it.
  Health(deliver::Dispatcher& dispatcher, state::Store& store, const os::Clock& clock, Senses senses);

  void configure(const config::Health& settings, const std::string& host);

  // A single run pings once, in finish(), when its verdict is known.
  void set_single_run() { is_single_run_ = true; }

  // Raises what is due, and pings.
  void check(bool state_fails);
  [[nodiscard]] std::optional<SteadyTime> next_check() const;
  // Before the process ends: raises all that there is to tell, without waiting for a pause to pass.
  void check_for_the_last_time();
  void finish(Duration patience);
  void note_refused_reload(const std::string& cause);

  [[nodiscard]] const SinkOutages& outages() const { return outages_; }

  // Before each commit, so that a loss and the duty to tell of it are saved together.
  void note_losses();

  // As core/saved.hpp describes.
  void restore(std::string_view key, std::string_view value);
  [[nodiscard]] bool has_changes() const;
  void save(StateWriter& writer) const;
  void mark_saved();
  void mark_unsaved() { unsaved_ = true; }

 private:
  void review_faults(bool is_last);
  void tell_of_state(const HealthIncidents::Incident& incident, std::span<const std::string> sinks);
  void tell_losses(UntoldLosses::When when);
  [[nodiscard]] std::vector<std::string> sinks_to_hear_of(const std::string& reason,
                                                          const UntoldLosses::Untold& untold) const;
  void raise(const alert::Alert& alert, std::span<const std::string> sinks);
  [[nodiscard]] HealthOccasion next_occasion() { return {host_, clock_.now(), ++serial_}; }

  deliver::Dispatcher& dispatcher_;
  state::Store& store_;
  const os::Clock& clock_;
  Senses senses_;
  std::vector<std::string> sinks_;
  std::string host_;
  HealthIncidents incidents_;
  UntoldLosses losses_;
  SinkOutages outages_{clock_};
  std::optional<deliver::Pinger> pinger_;
  bool is_single_run_ = false;
  bool configured_ = false;
  bool unsaved_ = false;
  std::optional<TimePoint> unwritable_since_ = store_.outage();  // as the store has it

  bool healthy_ = false;
  SteadyTime next_check_ = SteadyTime::min();
  std::pair<bool, std::ptrdiff_t> sudden_faults_;  // at the last check: the state, and how many sinks refused
  std::uint64_t serial_ = 0;
};

}  // namespace logtrip::engine
