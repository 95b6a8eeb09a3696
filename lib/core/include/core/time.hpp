// Times and durations, and how people write them.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

namespace logtrip {

using Duration = std::chrono::microseconds;
using TimePoint = std::chrono::sys_time<Duration>;
// For timeouts: it does not jump when someone sets the machine's clock.
using SteadyTime = std::chrono::time_point<std::chrono::steady_clock, Duration>;

// Any sum of a time and a few durations is far from overflowing.
inline constexpr Duration max_duration = std::chrono::days{36500};

// "500ms", "30s", "1.5h", "1h30m", "2d". Nothing for a bare number or more than max_duration.
[[nodiscard]] std::optional<Duration> parse_duration(std::string_view text);

// The reverse, to the millisecond.
[[nodiscard]] std::string format_duration(Duration duration);

// "2026-12-24T10:00:09.000Z"
[[nodiscard]] std::string format_utc(TimePoint time);

// Reads what format_utc wrote.
[[nodiscard]] std::optional<TimePoint> parse_utc(std::string_view text);

}  // namespace logtrip
