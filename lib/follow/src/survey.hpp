// One poll of a source: which files its globs name now, which have changed, and which logs were rotated.
#pragma once

#include <functional>
#include <string>

#include "surroundings.hpp"
#include "watcher.hpp"

namespace logtrip::follow {

// For the first survey after a source or its paths are new.
struct Intake {
  std::function<bool(const std::string& path)> is_taken_in;  // as opposed to having appeared under the old paths
  Start start = Start::end;
};

// While nothing changes, this costs one inspection for each file and each directory. Sets when the next is due.
void survey(Surroundings& around, Watcher& watcher, FollowedSource& source, const Intake* intake = nullptr);

// Looks at a stream's file again, wherever it is.
void refresh(Surroundings& around, Stream& stream);

}  // namespace logtrip::follow
