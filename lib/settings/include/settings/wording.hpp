// Pieces of diagnostics: quoting, lists of choices and "did you mean".
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "core/spelling.hpp"

namespace logtrip::settings {

using Words = std::span<const std::string_view>;

// In double quotes, and cut short if it is long.
[[nodiscard]] std::string quote(std::string_view text);

// `; did you mean "b"?`, or else `; expected a, b or c`. Empty if there are no candidates.
[[nodiscard]] std::string suggest(std::string_view typed, Words candidates);

}  // namespace logtrip::settings
