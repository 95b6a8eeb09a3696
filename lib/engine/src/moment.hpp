// When something is read, and in what kind of run.
#pragma once

#include "core/time.hpp"

namespace logtrip::engine {

enum class Pace {
  replay,  // files have an end, and only their records move time
  live,    // clocks run on between records, and no record is later than now
};

struct Moment {
  TimePoint now;
  SteadyTime steady;
};

}  // namespace logtrip::engine
