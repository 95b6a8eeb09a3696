#include "zone.hpp"

#include <cctz/civil_time.h>
#include <fmt/core.h>

#include <cstdlib>

#include "core/error.hpp"

namespace logtrip::decode {
namespace {

namespace chrono = std::chrono;

constexpr chrono::hours furthest_east{14};

cctz::time_zone machine_zone() {
  cctz::time_zone zone = cctz::local_time_zone();
  // cctz takes a TZ that names no file, such as "JST-9", for UTC. The C library can read it.
  if (zone == cctz::utc_time_zone() && std::getenv("TZ") != nullptr) {
    cctz::load_time_zone("libc:localtime", &zone);
  }
  return zone;
}

}  // namespace

Zone::Zone(const std::optional<std::string>& name) {
  if (!name) {
    zone_ = machine_zone();
  } else if (!cctz::load_time_zone(*name, &zone_)) {
    throw Error{fmt::format(R"(unknown timezone "{}")", *name)};
  }
}

std::optional<TimePoint> Zone::resolve(const WrittenStamp& stamp, const StampContext& context) {
  if (!stamp.year) {
    return stamp.has_date ? in_latest_year(stamp, context) : on_latest_day(stamp, context);
  }
  const std::optional<TimePoint> written = as_if_utc(stamp, *stamp.year, {});
  return written ? std::optional{in_zone(*written, stamp, context)} : std::nullopt;
}

std::optional<TimePoint> Zone::in_latest_year(const WrittenStamp& stamp, const StampContext& context) {
  constexpr int longest_wait_for_leap_day = 8;
  const TimePoint latest = context.file_changed + chrono::days{1};
  const TimePoint latest_written = latest + furthest_east;
  const int first_try = static_cast<int>(chrono::year_month_day{chrono::floor<chrono::days>(latest_written)}.year());
  for (int year = first_try; year >= first_try - longest_wait_for_leap_day; --year) {
    if (const std::optional<TimePoint> written = as_if_utc(stamp, year, {}); written && *written <= latest_written) {
      if (const TimePoint time = in_zone(*written, stamp, context); time <= latest) {
        return time;
      }
    }
  }
  return std::nullopt;
}

TimePoint Zone::on_latest_day(const WrittenStamp& stamp, const StampContext& context) {
  const TimePoint latest = context.file_changed + chrono::hours{1};
  for (auto day = chrono::floor<chrono::days>(latest + furthest_east - stamp.time_of_day);; day -= chrono::days{1}) {
    if (const TimePoint time = in_zone(day + stamp.time_of_day, stamp, context); time <= latest) {
      return time;
    }
  }
}

TimePoint Zone::in_zone(TimePoint written, const WrittenStamp& stamp, const StampContext& context) {
  if (stamp.utc_offset) {
    return written - *stamp.utc_offset;
  }
  const auto minute = chrono::floor<chrono::minutes>(written);
  if (minute == known_minute_) {
    return written - known_offset_;
  }
  const auto found = zone_.lookup(cctz::civil_minute{} + minute.time_since_epoch().count());
  const TimePoint first = found.pre + (written - minute);
  if (found.kind == cctz::time_zone::civil_lookup::REPEATED) {
    const TimePoint second = found.post + (written - minute);
    return context.clock && chrono::abs(second - *context.clock) < chrono::abs(first - *context.clock) ? second : first;
  }
  known_minute_ = minute;
  known_offset_ = written - first;
  return first;
}

}  // namespace logtrip::decode
