#include "zone.hpp"

#include <cctz/civil_time.h>
#include <fmt/core.h>

#include "core/error.hpp"

namespace logtrip::decode {

namespace chrono = std::chrono;

Zone::Zone(const std::optional<std::string>& name) {
  if (!name) {
    zone_ = cctz::local_time_zone();
  } else if (!cctz::load_time_zone(*name, &zone_)) {
    throw Error{fmt::format(R"(unknown timezone "{}")", *name)};
  }
}

std::optional<TimePoint> Zone::resolve(const WrittenStamp& stamp, const StampContext& context) {
  if (stamp.year) {
    return in_year(stamp, *stamp.year, context);
  }
  const TimePoint latest = context.file_changed + chrono::days{1};
  // A zone east of Greenwich can be in next year already; 29 February can be eight years back.
  const chrono::year_month_day furthest{chrono::floor<chrono::days>(latest + chrono::hours{14})};
  const int first_try = static_cast<int>(furthest.year());
  for (int year = first_try; year >= first_try - 9; --year) {
    const std::optional<TimePoint> roughly = as_if_utc(stamp, year, {});
    if (roughly && *roughly <= latest + chrono::days{1}) {
      if (const std::optional<TimePoint> time = in_year(stamp, year, context); time <= latest) {
        return time;
      }
    }
  }
  return std::nullopt;
}

std::optional<TimePoint> Zone::in_year(const WrittenStamp& stamp, int year, const StampContext& context) {
  const std::optional<TimePoint> written = as_if_utc(stamp, year, stamp.utc_offset.value_or(chrono::seconds{0}));
  if (!written || stamp.utc_offset) {
    return written;
  }
  const auto minute = chrono::floor<chrono::minutes>(*written);
  if (minute == known_minute_) {
    return *written - known_offset_;
  }
  const auto found = zone_.lookup(cctz::civil_minute{} + minute.time_since_epoch().count());
  const TimePoint first = found.pre + (*written - minute);
  if (found.kind == cctz::time_zone::civil_lookup::REPEATED) {
    const TimePoint second = found.post + (*written - minute);
    return context.clock && chrono::abs(second - *context.clock) < chrono::abs(first - *context.clock) ? second : first;
  }
  known_minute_ = minute;
  known_offset_ = *written - first;
  return first;
}

}  // namespace logtrip::decode
