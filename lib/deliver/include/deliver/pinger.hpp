// The GET that tells a watcher outside that logtrip is alive and well.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "deliver/driver.hpp"
#include "os/clock.hpp"

namespace logtrip::deliver {

class Worker;

// A GET that goes out for as long as logtrip is healthy.
struct Ping {
  Driver driver;  // its sink makes the request, whatever it is given
  Duration every = std::chrono::minutes{1};
  std::vector<std::string> secrets;  // values that came from ${...}; no message may hold them

  friend bool operator==(const Ping&, const Ping&) = default;
};

// Requests run on a thread of their own, but only beat() starts one: when its caller hangs, the pings stop.
class Pinger {
 public:
  // The clock must outlive it.
  Pinger(Ping settings, const os::Clock& clock);
  Pinger(const Pinger&) = delete;
  Pinger& operator=(const Pinger&) = delete;
  ~Pinger();

  [[nodiscard]] const Ping& settings() const { return settings_; }

  // Starts a request if one is due and the last has ended. It does not wait.
  void beat();
  [[nodiscard]] SteadyTime next_beat() const { return next_beat_; }

  // Lets a request under way end, for at most this long. No other call may follow.
  void finish(Duration patience);

 private:
  void collect();

  Ping settings_;
  const os::Clock& clock_;
  std::unique_ptr<Worker> thread_;
  SteadyTime next_beat_ = clock_.steady();
  bool under_way_ = false;
  bool failing_ = false;
};

}  // namespace logtrip::deliver
