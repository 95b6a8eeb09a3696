// The thread on which one sink may take as long as it likes.
#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <thread>

#include "courier.hpp"
#include "waker.hpp"

namespace logtrip::deliver {

// It holds one attempt at a time. The thread shares ownership of all that it touches, so it can be abandoned.
class Worker {
 public:
  explicit Worker(std::shared_ptr<const Waker> waker);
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
  std::thread thread_;
};

}  // namespace logtrip::deliver
