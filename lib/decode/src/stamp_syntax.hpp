// Recognises the ways in which logs write a time. What zone and year a stamp means is decided elsewhere.
#pragma once

#include <chrono>
#include <optional>
#include <string_view>

#include "core/time.hpp"

namespace logtrip::decode {

inline constexpr std::size_t stamp_search_size = 128;

struct WrittenStamp {
  std::optional<int> year;
  int month = 1;
  int day = 1;
  bool has_date = true;  // only a configured format can leave it out
  Duration time_of_day{};
  std::optional<std::chrono::seconds> utc_offset;

  friend bool operator==(const WrittenStamp&, const WrittenStamp&) = default;
};

// The date and time that the text starts with.
[[nodiscard]] std::optional<WrittenStamp> stamp_at(std::string_view text);

// The first date and time that starts within stamp_search_size bytes.
[[nodiscard]] std::optional<WrittenStamp> first_stamp(std::string_view text);

// Seconds, milliseconds, microseconds or nanoseconds since 1970, for the years 2001 to 2286.
[[nodiscard]] std::optional<TimePoint> epoch_at(std::string_view text);

// Nothing if that year has no such day.
[[nodiscard]] std::optional<TimePoint> as_if_utc(const WrittenStamp& stamp, int year, std::chrono::seconds utc_offset);

}  // namespace logtrip::decode
