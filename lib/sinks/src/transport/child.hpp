// Runs a program to its end, with nothing of ours but what it is given.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "transport/endpoint.hpp"

namespace logtrip::sinks {

struct ExecSettings {
  std::vector<std::string> command;  // never empty
  std::string directory;             // where it runs
  Duration timeout = default_sink_timeout;

  [[nodiscard]] auto members() const {
    const auto& [its_command, its_directory, its_timeout] = *this;
    return std::tie(its_command, its_directory, its_timeout);
  }
};

struct ChildEnd {
  enum class How { exited, signalled, timed_out };

  How how = How::exited;
  int number = 0;          // the exit status or the signal
  std::string last_words;  // the last line on its standard error, if that is under 1 KiB
};

// The child has a session of its own, default signals, no ambient capabilities and three descriptors; its output is
// discarded. At the timeout its process group is killed. It dies with the calling thread. Throws Error if it cannot
// be started.
[[nodiscard]] ChildEnd run_child(const ExecSettings& settings, const std::vector<std::string>& environment,
                                 std::string_view input);

}  // namespace logtrip::sinks
