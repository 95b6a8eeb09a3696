// Takes a stream's next bytes from its file.
#pragma once

#include <cstddef>
#include <span>

#include "follower_context.hpp"

namespace logtrip::follow {

// Whether a read is worth while in a file that ends in padding. Writes through a mapping show in no other way.
[[nodiscard]] bool may_be_filled_in(const Stream& stream, SteadyTime now);

// If the file turns out to hold other content, the log's streams are placed anew and reading goes on where the
// content is. Costs one read of the bytes and one or two of a window.
[[nodiscard]] std::size_t read_stream(FollowerContext& context, Stream& stream, std::span<char> buffer);

}  // namespace logtrip::follow
