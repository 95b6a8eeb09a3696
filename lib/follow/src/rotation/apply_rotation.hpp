// Brings a log's streams into line with its files.
#pragma once

#include "follower_context.hpp"

namespace logtrip::follow {

// Either all of it happens or, if a system call fails or a rotation is under way, nothing; the log then stays due.
// Returns whether it happened.
bool apply_rotation(FollowerContext& context, Log& log);

// Asks for a poll as soon as the source has rested from its last.
void hurry(FollowedSource& source, const os::Clock& clock);

}  // namespace logtrip::follow
