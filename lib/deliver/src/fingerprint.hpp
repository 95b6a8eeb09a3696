// Tells whether a sink's settings are those of an earlier run, without storing them.
#pragma once

#include <cstdint>

#include "spec/sink.hpp"

namespace logtrip::deliver {

// Only 24 bits, since the settings hold secrets that a longer hash would help to guess.
[[nodiscard]] std::uint64_t fingerprint_of(const spec::Sink& sink);

}  // namespace logtrip::deliver
