// Recognises the ways in which logs write a time. What zone and year a timestamp means is decided elsewhere.
#pragma once

#include <chrono>
#include <optional>
#include <string_view>

#include "core/time.hpp"

namespace logtrip::decode {

inline constexpr std::size_t timestamp_search_size = 128;

struct WrittenTimestamp {
  std::optional<int> year;
  int month = 1;
  int day = 1;
  bool has_date = true;  // only a configured format can leave it out
  Duration time_of_day{};
  std::optional<std::chrono::seconds> utc_offset;

  friend bool operator==(const WrittenTimestamp&, const WrittenTimestamp&) = default;
};

// The date and time that the text starts with.
[[nodiscard]] std::optional<WrittenTimestamp> timestamp_at(std::string_view text);

// Where the first date and time starts, between `from` and timestamp_search_size. It runs on every line, and returning
// the timestamp too would cost as much as the reading.
[[nodiscard]] std::optional<std::size_t> find_timestamp(std::string_view text, std::size_t from,
                                                        WrittenTimestamp& stamp);

// Seconds, milliseconds, microseconds or nanoseconds since 1970, for the years 2001 to 2286.
[[nodiscard]] std::optional<TimePoint> epoch_at(std::string_view text);

// Nothing if that year has no such day.
[[nodiscard]] inline std::optional<TimePoint> as_if_utc(const WrittenTimestamp& stamp, int year) {
  const std::chrono::year_month_day date = std::chrono::year{year} / stamp.month / stamp.day;
  return date.ok() ? std::optional{std::chrono::sys_days{date} + stamp.time_of_day} : std::nullopt;
}

}  // namespace logtrip::decode
