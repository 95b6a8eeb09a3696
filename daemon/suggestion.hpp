#pragma once

#include <span>
#include <string>
#include <string_view>

namespace logtrip::cli {

// `; did you mean "scan"?` if a known word is one slip away from the typed one, or starts with it. Otherwise empty.
[[nodiscard]] std::string did_you_mean(std::string_view typed, std::span<const std::string> known);

}  // namespace logtrip::cli
