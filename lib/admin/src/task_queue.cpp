#include "admin/task_queue.hpp"

#include <fmt/core.h>
#include <sys/eventfd.h>

#include <algorithm>
#include <cerrno>

namespace logtrip::admin {
namespace {

using std::chrono::steady_clock;

// After a job, the next waits this many times as long as it took, so that no flood of questions slows reading by
// more than a tenth.
constexpr int rest_factor = 9;
constexpr steady_clock::duration longest_rest = std::chrono::seconds{1};

}  // namespace

TaskQueue::TaskQueue() : bell_(::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
  if (!bell_) {
    throw system_fault("cannot make an eventfd", errno);
  }
}

void TaskQueue::post_and_wait(std::function<void()> job) {
  const auto task = std::make_shared<Task>(Task{.job = std::move(job)});
  std::unique_lock lock{mutex_};
  changed_.wait_until(lock, steady_clock::time_point{rested_at_}, [&] { return closed_; });
  if (!stuck_ && !closed_) {
    tasks_.push_back(task);
    ::eventfd_write(bell_.get(), 1);
    if (!changed_.wait_for(lock, patience, [&] { return task->done || closed_; })) {
      stuck_ = true;
    }
    std::erase(tasks_, task);
  }
  if (!task->done) {
    throw NoAnswer{closed_ ? "logtrip is stopping"
                           : fmt::format("the engine has not answered for {} or more", format_duration(patience))};
  }
}

void TaskQueue::serve() {
  std::unique_lock lock{mutex_};
  if (tasks_.empty() && !stuck_) {
    return;
  }
  eventfd_t rings = 0;
  ::eventfd_read(bell_.get(), &rings);
  for (const std::shared_ptr<Task>& task : std::exchange(tasks_, {})) {
    lock.unlock();
    const steady_clock::time_point began = steady_clock::now();
    task->job();
    const steady_clock::time_point ended = steady_clock::now();
    lock.lock();
    task->done = true;
    rested_at_ = ended + std::min(rest_factor * (ended - began), longest_rest);
    changed_.notify_all();
  }
  stuck_ = false;
}

void TaskQueue::close() {
  const std::lock_guard lock{mutex_};
  closed_ = true;
  changed_.notify_all();
}

}  // namespace logtrip::admin
