#pragma once

#include <span>
#include <string>
#include <string_view>

namespace logtrip::deliver {

// The text with "***" for each stretch that is part of a secret. Secrets may overlap.
[[nodiscard]] std::string scrub(std::string_view text, std::span<const std::string> secrets);

}  // namespace logtrip::deliver
