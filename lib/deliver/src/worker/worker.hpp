// The thread on which one sink may take as long as it likes.
#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <thread>

#include "deliver/dispatcher.hpp"
#include "worker/sink_caller.hpp"
#include "worker/wake_event.hpp"

namespace logtrip::deliver {

// It holds one attempt at a time. The thread shares ownership of all that it touches, so it can be abandoned.
class Worker {
 public:
  // With SinkCalls::inside_pump there is no thread, and start() makes the attempt. Only then is the clock used.
  Worker(std::shared_ptr<const WakeEvent> wake_event, SinkCalls calls, const os::Clock& clock);
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  // Does not wait: a thread that is still delivering ends when its sink returns.
  ~Worker();

  // Only after the last attempt's outcome has been taken.
  void start(Attempt attempt);
  [[nodiscard]] std::optional<Outcome> take_outcome();

  void ask_to_stop();
  void wait_until_stopped(std::chrono::steady_clock::time_point deadline);

 private:
  class Shared;

  std::shared_ptr<Shared> shared_;
  std::optional<SinkCaller> own_caller_;  // in place of the thread
  std::thread thread_;
};

}  // namespace logtrip::deliver
