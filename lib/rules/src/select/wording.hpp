// Pieces of the sentences that explain a verdict.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace logtrip::rules {

// In quotes, and cut if it is long.
[[nodiscard]] std::string quoted(std::string_view text);
// Without this, a std::string finds std::quoted wherever the standard headers happen to declare it.
[[nodiscard]] inline std::string quoted(const std::string& text) { return quoted(std::string_view{text}); }
// "a", or: one of "a", "b", "c" and 7 more
[[nodiscard]] std::string one_of(std::span<const std::string_view> texts);

}  // namespace logtrip::rules
