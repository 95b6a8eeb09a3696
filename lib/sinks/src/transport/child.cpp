#include "transport/child.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <tuple>

#include "core/error.hpp"
#include "core/size.hpp"
#include "deliver/driver.hpp"
#include "os/descriptor.hpp"

namespace logtrip::sinks {
namespace {

os::Descriptor checked_descriptor(int number) {
  if (number < 0) {
    throw system_fault("cannot prepare a command", errno);
  }
  return os::Descriptor{number};
}

struct ChildPipe {
  ChildPipe() {
    std::array ends{-1, -1};
    std::ignore = ::pipe2(ends.data(), O_CLOEXEC);
    reader = checked_descriptor(ends[0]);
    writer = os::Descriptor{ends[1]};
  }

  os::Descriptor reader;
  os::Descriptor writer;
};

// A file and not a pipe, so that a program which never reads its input holds nothing up.
os::Descriptor memory_file(std::string_view bytes) {
  os::Descriptor file = checked_descriptor(::memfd_create("alert", MFD_CLOEXEC));
  if (const int fault = os::write_all(file.get(), bytes); fault != 0) {
    throw system_fault("cannot prepare a command's input", fault);
  }
  ::lseek(file.get(), 0, SEEK_SET);
  return file;
}

std::vector<char*> c_strings(const std::vector<std::string>& strings) {
  std::vector<char*> pointers;
  for (const std::string& each : strings) {
    pointers.push_back(const_cast<char*>(each.c_str()));
  }
  pointers.push_back(nullptr);
  return pointers;
}

// All that the child needs, made before the fork: after it, nothing may allocate.
struct Launch {
  std::vector<char*> arguments;
  std::vector<char*> environment;
  const char* directory;
  std::array<int, 3> standard;
  int fault_report;
  pid_t parent;
};

void shed_descriptors() {
  // We raise our own limit, which would break a program that uses select().
  rlimit limit{};
  ::getrlimit(RLIMIT_NOFILE, &limit);
  if (::close_range(3, ~0U, CLOSE_RANGE_CLOEXEC) != 0) {  // before Linux 5.11
    for (rlim_t number = 3; number < std::min<rlim_t>(limit.rlim_cur, 65'536); ++number) {
      ::fcntl(static_cast<int>(number), F_SETFD, FD_CLOEXEC);
    }
  }
  limit.rlim_cur = std::min<rlim_t>(limit.rlim_cur, FD_SETSIZE);
  ::setrlimit(RLIMIT_NOFILE, &limit);
}

void reset_signals() {
  for (int number = 1; number < NSIG; ++number) {
    std::signal(number, SIG_DFL);
  }
  sigset_t none;
  ::sigemptyset(&none);
  ::sigprocmask(SIG_SETMASK, &none, nullptr);
}

[[noreturn]] void become_program(const Launch& launch) {
  ::setsid();
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  ::prctl(PR_CAP_AMBIENT, PR_CAP_AMBIENT_CLEAR_ALL, 0L, 0L, 0L);
  bool ready = ::getppid() == launch.parent;
  for (std::size_t number = 0; number < launch.standard.size(); ++number) {
    ready = ready && ::dup2(launch.standard[number], static_cast<int>(number)) >= 0;
  }
  if (ready && ::chdir(launch.directory) == 0) {
    shed_descriptors();
    reset_signals();
    ::execvpe(launch.arguments.front(), launch.arguments.data(), launch.environment.data());
  }
  const int fault = errno;
  std::ignore = ::write(launch.fault_report, &fault, sizeof fault);
  ::_exit(127);
}

// The end of what a child writes to a pipe.
class LastWords {
 public:
  static constexpr std::size_t max_size = kibibyte;

  explicit LastWords(os::Descriptor pipe) : pipe_(std::move(pipe)) {}

  // Returns whether anything came.
  bool listen(int milliseconds) {
    pollfd readable{.fd = pipe_.get(), .events = POLLIN};
    if (::poll(&readable, 1, milliseconds) <= 0) {
      return false;
    }
    std::array<char, 64 * kibibyte> block;  // a whole pipe
    const ssize_t size = ::read(pipe_.get(), block.data(), block.size());
    if (size <= 0) {
      pipe_ = {};
      return true;
    }
    tail_.append(block.data(), static_cast<std::size_t>(size));
    tail_.erase(0, tail_.size() - std::min(tail_.size(), max_size));
    return true;
  }

  // Never a part of a line, which might hold a part of a secret.
  [[nodiscard]] std::string line() const {
    const std::string_view text = trim(tail_);
    const std::size_t newline = text.rfind('\n');
    return newline == std::string_view::npos && tail_.size() == max_size ? "" : std::string{text.substr(newline + 1)};
  }

 private:
  os::Descriptor pipe_;
  std::string tail_;
};

// The pipe's end is only a hint: the child may close it early, or leave it to children of its own.
ChildEnd await_child(pid_t child, LastWords words, Duration timeout) {
  constexpr int longest_pause_ms = 64;
  const auto deadline = std::chrono::steady_clock::now() + timeout;
  int status = 0;
  for (int pause_ms = 1; ::waitpid(child, &status, WNOHANG) == 0;) {
    if (std::chrono::steady_clock::now() >= deadline) {
      ::kill(-child, SIGKILL);
      ::waitpid(child, &status, 0);
      return {ChildEnd::How::timed_out, SIGKILL, words.line()};
    }
    pause_ms = words.listen(pause_ms) ? 1 : std::min(2 * pause_ms, longest_pause_ms);
  }
  words.listen(0);
  return WIFEXITED(status) ? ChildEnd{ChildEnd::How::exited, WEXITSTATUS(status), words.line()}
                           : ChildEnd{ChildEnd::How::signalled, WTERMSIG(status), words.line()};
}

}  // namespace

ChildEnd run_child(const ExecSettings& settings, const std::vector<std::string>& environment, std::string_view input) {
  // If we were started with it ignored, the kernel would throw exit statuses away.
  std::signal(SIGCHLD, SIG_DFL);
  const os::Descriptor input_file = memory_file(input);
  const os::Descriptor nowhere = checked_descriptor(::open("/dev/null", O_WRONLY | O_CLOEXEC));
  ChildPipe errors;
  ChildPipe report;
  const Launch launch{.arguments = c_strings(settings.command),
                      .environment = c_strings(environment),
                      .directory = settings.directory.c_str(),
                      .standard = {input_file.get(), nowhere.get(), errors.writer.get()},
                      .fault_report = report.writer.get(),
                      .parent = ::getpid()};
  const pid_t child = ::fork();
  if (child == 0) {
    become_program(launch);
  }
  int fault = errno;
  errors.writer = {};
  report.writer = {};
  if (child > 0) {
    // A successful exec closes the pipe with nothing written.
    if (::read(report.reader.get(), &fault, sizeof fault) <= 0) {
      return await_child(child, LastWords{std::move(errors.reader)}, settings.timeout);
    }
    ::waitpid(child, nullptr, 0);
  }
  const bool is_lasting = fault == ENOENT || fault == EACCES || fault == ENOEXEC || fault == ENOTDIR;
  throw deliver::DeliveryError{"cannot run " + settings.command.front() + ": " + system_reason(fault),
                               is_lasting ? deliver::Retry::needs_mending : deliver::Retry::may_help};
}

}  // namespace logtrip::sinks
