// Puts off a plan that the next moment may prove wrong.
#pragma once

#include "rotation/rotation_plan.hpp"

namespace logtrip::follow {

// True for a bounded time while the live file may be in the middle of being saved anew, or of being copied. Throws
// Fault.
[[nodiscard]] bool is_premature(FollowerContext& context, Log& log, const RotationPlan& plan);

}  // namespace logtrip::follow
