// Puts off a plan that the next moment may prove wrong.
#pragma once

#include "plan.hpp"

namespace logtrip::follow {

// True for a bounded time while the live file may be in the middle of being saved anew, or of being copied. Throws
// Fault.
[[nodiscard]] bool is_premature(Surroundings& around, Log& log, const Plan& plan);

}  // namespace logtrip::follow
