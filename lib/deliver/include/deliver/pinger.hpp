// The GET that tells a watcher outside that logtrip is alive and well.
#pragma once

#include <memory>
#include <optional>

#include "os/clock.hpp"
#include "spec/sink.hpp"

namespace logtrip::deliver {

// Requests run on a thread of their own, but only beat() starts one: when its caller hangs, the pings stop.
class Pinger {
 public:
  // The clock must outlive it.
  Pinger(spec::Ping settings, const os::Clock& clock);
  Pinger(const Pinger&) = delete;
  Pinger& operator=(const Pinger&) = delete;
  ~Pinger();

  [[nodiscard]] const spec::Ping& settings() const { return settings_; }

  // Starts a request if one is due and the last has ended. It does not wait.
  void beat();
  [[nodiscard]] SteadyTime next_beat() const { return next_beat_; }

  // Lets a request under way end, for at most this long. No other call may follow.
  void finish(Duration patience);

 private:
  struct Thread;

  void collect();

  spec::Ping settings_;
  const os::Clock& clock_;
  std::unique_ptr<Thread> thread_;
  SteadyTime next_beat_ = clock_.steady();
  bool under_way_ = false;
  bool failing_ = false;
};

}  // namespace logtrip::deliver
