#pragma once

#include <span>
#include <string>
#include <string_view>

namespace logtrip::deliver {

// The text with "***" for each stretch that is part of a secret. Secrets may overlap.
[[nodiscard]] std::string scrub(std::string_view text, std::span<const std::string> secrets);

// Scrubbed, and with its control characters escaped: a receiver's words are as little trusted as a log's.
[[nodiscard]] std::string fit_to_show(std::string_view text, std::span<const std::string> secrets);

}  // namespace logtrip::deliver
