#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace logtrip {

// In rising order. The numbers are stored.
enum class Severity : std::uint8_t { info, warning, error, critical };

inline constexpr std::array<std::string_view, 4> severity_names{"info", "warning", "error", "critical"};

[[nodiscard]] constexpr std::string_view name_of(Severity severity) {
  return severity_names.at(static_cast<std::size_t>(severity));
}

}  // namespace logtrip
