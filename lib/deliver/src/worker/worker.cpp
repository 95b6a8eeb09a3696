#include "worker/worker.hpp"

#include <pthread.h>

#include <condition_variable>
#include <csignal>
#include <mutex>
#include <utility>

namespace logtrip::deliver {
namespace {

// A thread started meanwhile never takes a signal meant for the engine, and meets a closed pipe as EPIPE.
class AllSignalsBlocked {
 public:
  AllSignalsBlocked() {
    sigset_t all;
    ::sigfillset(&all);
    ::pthread_sigmask(SIG_BLOCK, &all, &previous_);
  }
  AllSignalsBlocked(const AllSignalsBlocked&) = delete;
  AllSignalsBlocked& operator=(const AllSignalsBlocked&) = delete;
  ~AllSignalsBlocked() { ::pthread_sigmask(SIG_SETMASK, &previous_, nullptr); }

 private:
  sigset_t previous_{};
};

}  // namespace

class Worker::Shared {
 public:
  explicit Shared(std::shared_ptr<const WakeEvent> wake_event) : wake_event_(std::move(wake_event)) {}

  void serve() {
    {
      const os::SystemClock clock;
      SinkCaller caller{clock};
      while (const std::optional<Attempt> attempt = next_attempt()) {
        make(*attempt, caller);
      }
    }
    change([&] { stopped_ = true; });
  }

  void make(const Attempt& attempt, SinkCaller& caller) {
    Outcome outcome = caller.make(attempt, stopping_);
    change([&] { outcome_ = std::move(outcome); });
    wake_event_->wake();
  }

  void start(Attempt attempt) {
    change([&] { attempt_ = std::move(attempt); });
  }

  void ask_to_stop() {
    change([&] { stopping_ = true; });
  }

  std::optional<Outcome> take_outcome() {
    const std::lock_guard lock{mutex_};
    return std::exchange(outcome_, std::nullopt);
  }

  bool wait_until_stopped(std::chrono::steady_clock::time_point deadline) {
    std::unique_lock lock{mutex_};
    return changed_.wait_until(lock, deadline, [&] { return stopped_; });
  }

 private:
  template <typename Action>
  void change(Action action) {
    const std::lock_guard lock{mutex_};
    action();
    changed_.notify_all();
  }

  std::optional<Attempt> next_attempt() {
    std::unique_lock lock{mutex_};
    changed_.wait(lock, [&] { return attempt_ || stopping_; });
    return std::exchange(attempt_, std::nullopt);
  }

  std::shared_ptr<const WakeEvent> wake_event_;
  std::mutex mutex_;  // never held while a sink runs
  std::condition_variable changed_;
  std::optional<Attempt> attempt_;
  std::optional<Outcome> outcome_;
  std::atomic<bool> stopping_{false};
  bool stopped_ = false;
};

Worker::Worker(std::shared_ptr<const WakeEvent> wake_event, SinkCalls calls, const os::Clock& clock)
    : shared_(std::make_shared<Shared>(std::move(wake_event))) {
  if (calls == SinkCalls::inside_pump) {
    own_caller_.emplace(clock);
    return;
  }
  const AllSignalsBlocked inherited;
  thread_ = std::thread{[shared = shared_] { shared->serve(); }};
}

Worker::~Worker() {
  if (thread_.joinable()) {
    shared_->ask_to_stop();
    thread_.detach();
  }
}

void Worker::start(Attempt attempt) {
  if (own_caller_) {
    shared_->make(attempt, *own_caller_);
  } else {
    shared_->start(std::move(attempt));
  }
}

std::optional<Outcome> Worker::take_outcome() { return shared_->take_outcome(); }

void Worker::ask_to_stop() { shared_->ask_to_stop(); }

void Worker::wait_until_stopped(std::chrono::steady_clock::time_point deadline) {
  if (thread_.joinable() && shared_->wait_until_stopped(deadline)) {
    thread_.join();
  }
}

}  // namespace logtrip::deliver
