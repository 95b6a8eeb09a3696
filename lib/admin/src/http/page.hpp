#pragma once

#include "http/codec.hpp"

namespace logtrip::admin {

// The status page as one document, with a policy that lets it run its own script and style, and fetch from here alone.
[[nodiscard]] Response status_page();

}  // namespace logtrip::admin
