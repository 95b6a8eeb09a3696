// Lets other threads have something done on the engine's thread, which shares nothing else with them.
//
//   engine:  wait for descriptor(), then tasks.serve();
//   others:  const Snapshot snapshot = tasks.ask([&] { return service.status(); });
#pragma once

#include <condition_variable>
#include <functional>
#include <future>
#include <memory>
#include <mutex>
#include <type_traits>
#include <vector>

#include "core/error.hpp"
#include "core/time.hpp"
#include "os/descriptor.hpp"

namespace logtrip::admin {

// The engine is stuck or stopping.
class NoAnswer : public Error {
 public:
  using Error::Error;
};

class TaskQueue {
 public:
  static constexpr Duration patience = std::chrono::seconds{3};

  // Throws Error.
  TaskQueue();

  // Throws what the job threw, or NoAnswer. A job that has begun may still be running then, so it must own what it
  // uses. Once one has not been answered, others fail at once until the engine is back.
  template <typename Job>
  std::invoke_result_t<Job> ask(Job job) {
    auto packaged = std::make_shared<std::packaged_task<std::invoke_result_t<Job>()>>(std::move(job));
    auto result = packaged->get_future();
    post_and_wait([packaged] { (*packaged)(); });
    return result.get();
  }

  // Readable while a job waits.
  [[nodiscard]] int descriptor() const { return bell_.get(); }
  void serve();
  // Every ask() fails from now on, those that wait too.
  void close();

 private:
  struct Task {
    std::function<void()> job;
    bool done = false;
  };

  void post_and_wait(std::function<void()> job);

  os::Descriptor bell_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<std::shared_ptr<Task>> tasks_;  // at most one for each asking thread
  std::chrono::steady_clock::time_point rested_at_;
  bool stuck_ = false;
  bool closed_ = false;
};

}  // namespace logtrip::admin
