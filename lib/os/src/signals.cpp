#include "os/signals.hpp"

#include <sys/signalfd.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>

#include "core/error.hpp"

namespace logtrip::os {
namespace {

// In the order of Signal.
constexpr std::array<int, 3> numbers{SIGTERM, SIGINT, SIGHUP};

}  // namespace

SignalQueue::SignalQueue(std::initializer_list<Signal> wanted) {
  sigset_t set;
  ::sigemptyset(&set);
  for (const Signal signal : wanted) {
    ::sigaddset(&set, numbers.at(static_cast<std::size_t>(signal)));
  }
  const int descriptor = ::signalfd(-1, &set, SFD_NONBLOCK | SFD_CLOEXEC);
  if (descriptor < 0) {
    throw system_fault("cannot wait for signals", errno);
  }
  descriptor_ = Descriptor{descriptor};
  ::pthread_sigmask(SIG_BLOCK, &set, nullptr);
}

std::optional<Signal> SignalQueue::take() {
  signalfd_siginfo info{};
  if (::read(descriptor_.get(), &info, sizeof info) != sizeof info) {
    return std::nullopt;
  }
  return static_cast<Signal>(std::find(numbers.begin(), numbers.end(), static_cast<int>(info.ssi_signo)) -
                             numbers.begin());
}

void exit_on_stop_signals() {
  for (const int number : {SIGTERM, SIGINT}) {
    std::signal(number, [](int) { ::_exit(0); });
  }
}

void ignore_write_signals() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

}  // namespace logtrip::os
