#include "time/timestamp_format.hpp"

#include <algorithm>
#include <climits>
#include <ctime>

#include "core/text.hpp"

namespace logtrip::decode {
namespace {

namespace chrono = std::chrono;

constexpr std::size_t max_timestamp_size = 128;
constexpr int unset = INT_MIN;

const char* read_fraction(const char* text, Duration& fraction) {
  if (!is_digit(*text)) {
    return nullptr;
  }
  for (Duration::rep worth = 100'000; is_digit(*text); ++text, worth /= 10) {
    fraction += Duration{(*text - '0') * worth};
  }
  return text;
}

// strptime knows neither %f nor what %s and %Z mean for the zone, so the format is cut at those. It would forget an
// %I across a cut, so %p is ours too.
std::size_t next_own_directive(std::string_view format) {
  for (std::size_t at = format.find('%'); at < format.size() - 1; at = format.find('%', at + 2)) {
    if (std::string_view{"fpsZ"}.find(format[at + 1]) != std::string_view::npos) {
      return at;
    }
  }
  return format.size();
}

const char* read_own_directive(char directive, const char* text, std::tm& parts, Duration& fraction, bool& after_noon) {
  if (directive == 'f') {
    return read_fraction(text, fraction);
  }
  if (directive == 'p') {
    const std::size_t size = half_of_day_at(text, after_noon);
    if (size > 0) {
      return text + size;
    }
  }
  const char* end = text;
  while (directive == 's' ? is_digit(*end) : is_letter(*end)) {
    ++end;
  }
  const std::string_view word{text, end};
  if (directive == 'p') {
    after_noon = ascii_lower(word) == "pm";
    return after_noon || ascii_lower(word) == "am" ? end : nullptr;
  }
  if (directive == 's') {
    const std::optional<TimePoint> time = epoch_at(word);
    if (!time) {
      return nullptr;
    }
    const std::time_t seconds = chrono::floor<chrono::seconds>(*time).time_since_epoch().count();
    fraction = time->time_since_epoch() - chrono::seconds{seconds};
    ::gmtime_r(&seconds, &parts);
  } else if (word == "UTC" || word == "GMT" || word == "Z") {
    parts.tm_gmtoff = 0;
  }
  return end;
}

std::optional<WrittenTimestamp> formatted_timestamp_at(const char* text, std::string_view format) {
  std::tm parts{.tm_mday = 0, .tm_year = unset, .tm_gmtoff = unset};
  Duration fraction{};
  bool after_noon = false;
  const char* const begin = text;
  while (text != nullptr && !format.empty()) {
    const std::size_t own = next_own_directive(format);
    text = ::strptime(text, std::string{format.substr(0, own)}.c_str(), &parts);
    if (text != nullptr && own < format.size()) {
      text = read_own_directive(format[own + 1], text, parts, fraction, after_noon);
    }
    format.remove_prefix(std::min(own + 2, format.size()));
  }
  // strptime is content with part of a number, and with a year of any size.
  const bool year_fits = parts.tm_year == unset || (parts.tm_year >= 1970 - 1900 && parts.tm_year < 9999 - 1900);
  if (text == nullptr || text == begin || (is_digit(*text) && is_digit(text[-1])) || !year_fits) {
    return std::nullopt;
  }
  parts.tm_hour += after_noon && parts.tm_hour < 12 ? 12 : 0;
  if (fraction == Duration{} && (*text == '.' || *text == ',')) {
    read_fraction(text + 1, fraction);
  }
  WrittenTimestamp stamp{.month = parts.tm_mon + 1,
                         .day = std::max(parts.tm_mday, 1),
                         .has_date = parts.tm_mday != 0 || parts.tm_year != unset,
                         .time_of_day = chrono::hours{parts.tm_hour} + chrono::minutes{parts.tm_min} +
                                        chrono::seconds{parts.tm_sec} + fraction};
  if (parts.tm_year != unset) {
    stamp.year = parts.tm_year + 1900;
  }
  if (parts.tm_gmtoff != unset) {
    stamp.utc_offset = chrono::seconds{parts.tm_gmtoff};
  }
  return stamp;
}

}  // namespace

std::optional<std::size_t> find_formatted_timestamp(std::string_view text, std::size_t from, const std::string& format,
                                                    WrittenTimestamp& stamp) {
  const std::string start{text.substr(0, timestamp_search_size + max_timestamp_size)};
  char previous = from == 0 ? ' ' : start[from - 1];
  for (std::size_t at = from; at < std::min(start.size(), timestamp_search_size); previous = start[at++]) {
    if (start[at] != ' ' && !(is_digit(previous) && is_digit(start[at]))) {
      if (const std::optional<WrittenTimestamp> found = formatted_timestamp_at(start.c_str() + at, format)) {
        stamp = *found;
        return at;
      }
    }
  }
  return std::nullopt;
}

}  // namespace logtrip::decode
