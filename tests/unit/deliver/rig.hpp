// A dispatcher with its store and a clock that only the test moves, stepped as the engine would step it.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "deliver/dispatcher.hpp"
#include "receiver.hpp"
#include "state/surroundings.hpp"

namespace logtrip::deliver {

using Texts = std::vector<std::string>;

[[nodiscard]] alert::Alert alert_saying(const std::string& message, Severity severity = Severity::warning,
                                        const std::string& rule = "disk");

// Its message is the name, with " over" for a `resolved`.
[[nodiscard]] alert::Alert incident(const std::string& name, alert::Kind kind = alert::Kind::absent);

// A real sink called "out", from keys such as "type: file, path: /x".
[[nodiscard]] SinkConfig sink_from(const std::string& keys);

inline const Driver reminding_driver{.needs_reminders = true, .keeps_incidents = true};

class ManualClock final : public os::Clock {
 public:
  [[nodiscard]] TimePoint now() const override { return wall; }
  [[nodiscard]] SteadyTime steady() const override { return elapsed; }

  void advance(Duration time) {
    wall += time;
    elapsed += time;
  }

  TimePoint wall = std::chrono::sys_days{std::chrono::year{2031} / 3 / 4};
  SteadyTime elapsed;
};

class Rig {
 public:
  // With mocks, each sink delivers to the receiver of its name, whatever its destination.
  enum class Sinks { mocks, real };

  explicit Rig(std::vector<SinkConfig> sinks, Sinks kind = Sinks::mocks, WhenFull when_full = WhenFull::oldest_is_lost,
               SinkCalls calls = SinkCalls::on_their_threads);

  Dispatcher* operator->() { return &*dispatcher_; }
  [[nodiscard]] Receiver& receiver(const std::string& name = "out");
  [[nodiscard]] SinkStatus status(std::size_t index = 0) const { return dispatcher_->status().at(index); }

  void reload(std::vector<SinkConfig> sinks);
  // Whatever was not committed is lost.
  void crash();
  void start();
  void start(std::vector<SinkConfig> sinks);
  void restart();

  // To every sink.
  void raise(const alert::Alert& alert);
  void raise_each(const Texts& texts);

  void commit();
  // Commits and pumps at least once. Throws Error if the condition never comes.
  void run_until(const std::function<bool()>& condition);
  void drain();
  void run_until_failures(std::uint64_t count);

  // Advances the clock to the next retry or digest, and returns by how much.
  Duration skip_wait();

  state::Messages messages;
  ManualClock clock;
  state::Store store = state::Store::in_memory();

 private:
  std::vector<SinkConfig> sinks_;
  DispatcherOptions options_{.host = "web1"};
  std::map<std::string, std::shared_ptr<Receiver>> receivers_;
  std::optional<Dispatcher> dispatcher_;
};

}  // namespace logtrip::deliver
