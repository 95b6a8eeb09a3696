// Comparing whole texts without regard to letter case.
#pragma once

#include <string>
#include <string_view>

namespace logtrip::search {

// The same for any two texts that `ignore_case` takes as equal.
[[nodiscard]] std::string caseless(std::string_view text);

}  // namespace logtrip::search
