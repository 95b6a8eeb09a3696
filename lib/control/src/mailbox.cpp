#include "control/mailbox.hpp"

#include <fmt/core.h>
#include <sys/eventfd.h>

#include <algorithm>
#include <cerrno>

namespace logtrip::control {
namespace {

using std::chrono::steady_clock;

// After a job, the next waits this many times as long as it took, so that no flood of questions slows reading by
// more than a tenth.
constexpr int rest_factor = 9;
constexpr steady_clock::duration longest_rest = std::chrono::seconds{1};

}  // namespace

Mailbox::Mailbox() : bell_(::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
  if (!bell_) {
    throw system_fault("cannot make an eventfd", errno);
  }
}

void Mailbox::post_and_wait(std::function<void()> job) {
  const auto letter = std::make_shared<Letter>(Letter{.job = std::move(job)});
  std::unique_lock lock{mutex_};
  changed_.wait_until(lock, steady_clock::time_point{rested_at_}, [&] { return closed_; });
  if (!stuck_ && !closed_) {
    letters_.push_back(letter);
    ::eventfd_write(bell_.get(), 1);
    if (!changed_.wait_for(lock, patience, [&] { return letter->done || closed_; })) {
      stuck_ = true;
    }
    std::erase(letters_, letter);
  }
  if (!letter->done) {
    throw NoAnswer{closed_ ? "logtrip is stopping"
                           : fmt::format("the engine has not answered for {} or more", format_duration(patience))};
  }
}

void Mailbox::serve() {
  std::unique_lock lock{mutex_};
  if (letters_.empty() && !stuck_) {
    return;
  }
  eventfd_t rings = 0;
  ::eventfd_read(bell_.get(), &rings);
  for (const std::shared_ptr<Letter>& letter : std::exchange(letters_, {})) {
    lock.unlock();
    const steady_clock::time_point began = steady_clock::now();
    letter->job();
    const steady_clock::time_point ended = steady_clock::now();
    lock.lock();
    letter->done = true;
    rested_at_ = ended + std::min(rest_factor * (ended - began), longest_rest);
    changed_.notify_all();
  }
  stuck_ = false;
}

void Mailbox::close() {
  const std::lock_guard lock{mutex_};
  closed_ = true;
  changed_.notify_all();
}

}  // namespace logtrip::control
