// Runs a program to its end, with nothing of ours but what it is given.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "spec/sink.hpp"

namespace logtrip::deliver {

struct ChildEnd {
  enum class How { exited, signalled, timed_out };

  How how = How::exited;
  int number = 0;          // the exit status or the signal
  std::string last_words;  // the last line on its standard error, if that is under 1 KiB
};

// The child has a session of its own, default signals, no ambient capabilities and three descriptors; its output is
// discarded. At the timeout its process group is killed. It dies with the calling thread. Throws Error if it cannot
// be started.
[[nodiscard]] ChildEnd run_child(const spec::ExecSink& settings, const std::vector<std::string>& environment,
                                 std::string_view input);

}  // namespace logtrip::deliver
