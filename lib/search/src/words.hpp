// Where words begin and end, in any script.
#pragma once

#include <string>
#include <string_view>

#include "core/text.hpp"

namespace logtrip::search {

// Whether nothing that is part of a word touches the span.
[[nodiscard]] bool stands_alone(std::string_view text, TextSpan span);

// The same test as a regex round `pattern`, which becomes group 1.
enum class Letters { ascii, all };
[[nodiscard]] std::string standing_alone(std::string_view pattern, Letters letters);

}  // namespace logtrip::search
