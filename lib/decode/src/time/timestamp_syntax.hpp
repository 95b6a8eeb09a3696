// Recognises the ways in which logs write a time. What zone and year a timestamp means is decided elsewhere.
#pragma once

#include <chrono>
#include <cstdint>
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
  // Offsets into its text, all 0 unless it is of a known kind and has seconds.
  std::uint8_t seconds_begin = 0;
  std::uint8_t seconds_end = 0;  // behind the fraction
  std::uint8_t end = 0;

  friend bool operator==(const WrittenTimestamp&, const WrittenTimestamp&) = default;
};

// The date and time that the text starts with.
[[nodiscard]] std::optional<WrittenTimestamp> timestamp_at(std::string_view text);

// Where the first date and time starts, between `from` and timestamp_search_size. It runs on every line, and returning
// the timestamp too would cost as much as the reading.
[[nodiscard]] std::optional<std::size_t> find_timestamp(std::string_view text, std::size_t from,
                                                        WrittenTimestamp& stamp);

// The size of the "PM", "a.m." or the like that the text starts with, with the blank before it, or 0.
[[nodiscard]] std::size_t half_of_day_at(std::string_view text, bool& after_noon);

// Seconds, milliseconds, microseconds or nanoseconds since 1970, for the years 2001 to 2286.
[[nodiscard]] std::optional<TimePoint> epoch_at(std::string_view text);

// The same for a whole text such as 1.930403167E9, which is how Go and Java write a floating-point number.
[[nodiscard]] std::optional<TimePoint> epoch_with_exponent(std::string_view text);

// Nothing if that year has no such day.
[[nodiscard]] inline std::optional<TimePoint> as_if_utc(const WrittenTimestamp& stamp, int year) {
  const std::chrono::year_month_day date = std::chrono::year{year} / stamp.month / stamp.day;
  return date.ok() ? std::optional{std::chrono::sys_days{date} + stamp.time_of_day} : std::nullopt;
}

}  // namespace logtrip::decode
