#include "time/timestamp_syntax.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "core/text.hpp"
#include "time/timestamp_scanner.hpp"

namespace logtrip::decode {
namespace {

namespace chrono = std::chrono;

void read_half_of_day(Scanner& scanner, int& hour) {
  bool after_noon = false;
  if (const std::size_t size = hour >= 1 && hour <= 12 ? half_of_day_at(scanner.rest(), after_noon) : 0; size > 0) {
    hour = hour % 12 + (after_noon ? 12 : 0);
    scanner.advance(size);
  }
}

bool read_time(Scanner& scanner, WrittenTimestamp& stamp) {
  int hour = 0;
  int minute = 0;
  int second = 0;
  // Some programs write 10.00.01 or 10-00-01. Those need all six digits, or a version number would pass.
  if (!scanner.number(scanner.peek(1) == ':' ? 1 : 2, 2, 0, 23, hour)) {
    return false;
  }
  const char separator = scanner.peek();
  if (!scanner.skip_any(":.-") || !scanner.number(2, 2, 0, 59, minute)) {
    return false;
  }
  Duration fraction{};
  if (scanner.peek() == separator && is_digit(scanner.peek(1))) {
    scanner.skip(separator);
    stamp.seconds_begin = scanner.taken();
    if (!scanner.number(2, 2, 0, 60, second)) {
      return false;
    }
    if (is_digit(scanner.peek(1)) && scanner.skip_any(".,")) {
      fraction = scanner.fraction();
    }
    stamp.seconds_end = scanner.taken();
  } else if (separator != ':' || !stamp.year) {
    return false;
  }
  read_half_of_day(scanner, hour);
  stamp.time_of_day = chrono::hours{hour} + chrono::minutes{minute} + chrono::seconds{second} + fraction;
  return true;
}

void read_zone(Scanner& scanner, WrittenTimestamp& stamp) {
  Scanner trial = scanner;
  const bool spaced = trial.skip(' ');
  const bool named = trial.skip_word("UTC") || trial.skip_word("GMT");
  if (named || (!spaced && (trial.skip_word("Z") || trial.skip_word("z")))) {
    stamp.utc_offset = chrono::seconds{0};
    scanner = trial;
  }
  const bool west = trial.peek() == '-';
  if (!trial.skip_any("+-")) {
    return;
  }
  const std::size_t digits = trial.digits_ahead();
  if (digits != 2 && digits != 4 && !(named && digits == 1)) {
    return;
  }
  const std::int64_t hours = trial.take_digits(std::min<std::size_t>(digits, 2));
  if (digits <= 2 && trial.peek() == ':' && is_digit(trial.peek(1))) {
    trial.skip(':');
  }
  const std::int64_t minutes = trial.digits_ahead() == 2 ? trial.take_digits(2) : 0;
  // No zone is further off or finer than this, and neither "-12ms" nor "-10.5" is one.
  const bool goes_on = is_word_byte(trial.peek()) || (trial.peek() == '.' && is_digit(trial.peek(1)));
  if (hours <= 14 && minutes < 60 && minutes % 15 == 0 && !goes_on) {
    stamp.utc_offset = (west ? -1 : 1) * (chrono::hours{hours} + chrono::minutes{minutes});
    scanner = trial;
  }
}

// What stands between a date and its time.
bool read_gap(Scanner& scanner) {
  if (scanner.skip_text(" time=") || scanner.skip_text(R"(" time=")") || scanner.skip_text(R"(","time":")") ||
      scanner.skip_text(R"(", "time": ")")) {
    return true;
  }
  const bool marked = scanner.skip_any("Tt:_-,");
  const bool spaced = scanner.skip_any(" \t");
  scanner.skip(' ');
  if (spaced && (scanner.skip('-') || scanner.skip_word("at"))) {
    scanner.skip(' ');
  }
  return marked || spaced;
}

// 2026-12-24, 2026/12/24, 2026.12.24, 2026-Dec-24, 2026 Dec 24
bool read_year_first(Scanner& scanner, WrittenTimestamp& stamp) {
  if (!scanner.year(stamp)) {
    return false;
  }
  const char separator = scanner.peek();
  if (!scanner.skip_any("-/. ") ||
      !((separator != ' ' && scanner.number(1, 2, 1, 12, stamp.month)) || scanner.month_name(stamp)) ||
      !scanner.skip(separator)) {
    return false;
  }
  scanner.skip(' ');
  return scanner.day(stamp) && read_gap(scanner) && read_time(scanner, stamp);
}

// 20261224T100001, 20261224 10:00:01
bool read_compact(Scanner& scanner, WrittenTimestamp& stamp) {
  stamp.year = scanner.take_digits(4);
  stamp.month = static_cast<int>(scanner.take_digits(2));
  stamp.day = static_cast<int>(scanner.take_digits(2));
  const bool iso = scanner.peek() == 'T';
  if (*stamp.year < 1990 || *stamp.year > 2199 || !as_if_utc(stamp, *stamp.year) || !scanner.skip_any("T -")) {
    return false;
  }
  if (!iso || scanner.digits_ahead() != 6) {
    return read_time(scanner, stamp);
  }
  const chrono::hours hour{scanner.take_digits(2)};
  const chrono::minutes minute{scanner.take_digits(2)};
  const chrono::seconds second{scanner.take_digits(2)};
  stamp.time_of_day = hour + minute + second + (scanner.skip_any(".,") ? scanner.fraction() : Duration{});
  return hour.count() < 24 && minute.count() < 60 && second.count() <= 60;
}

// 24/Dec/2026:10:00:01, 11-Aug-2026 10:00:01, 24 Dec 2026 10:00:01, 24. Dez 2026 10:00:01, 24 de dic de 2026 10:00:01
bool read_day_first(Scanner& scanner, WrittenTimestamp& stamp) {
  if (!scanner.day(stamp) || !scanner.skip_any("/-. ")) {
    return false;
  }
  scanner.skip(' ');
  scanner.skip_text("de ");
  if (!scanner.month_name(stamp) || !scanner.skip_any("/-., ")) {
    return false;
  }
  scanner.skip(' ');
  scanner.skip_text("de ");
  return scanner.year(stamp) && read_gap(scanner) && read_time(scanner, stamp);
}

// E1224 10:00:01.123456, E20261224 10:00:01.123456
bool read_glog(Scanner& scanner, WrittenTimestamp& stamp) {
  if (!scanner.skip_any("IWEF")) {
    return false;
  }
  const std::size_t digits = scanner.digits_ahead();
  if (digits != 4) {
    return digits == 8 && read_compact(scanner, stamp);
  }
  stamp.month = static_cast<int>(scanner.take_digits(2));
  stamp.day = static_cast<int>(scanner.take_digits(2));
  constexpr int leap_year = 2000;
  return as_if_utc(stamp, leap_year) && scanner.skip(' ') && read_time(scanner, stamp);
}

// ctime's year stands behind the time, and behind the zone if `date` wrote it.
void read_closing_year(Scanner& scanner, WrittenTimestamp& stamp) {
  Scanner trial = scanner;
  WrittenTimestamp dated = stamp;
  read_zone(trial, dated);
  trial.skip(' ');
  for (int letters = 0; letters < 5 && trial.peek() >= 'A' && trial.peek() <= 'Z'; ++letters) {
    trial.skip(trial.peek());
  }
  trial.skip(' ');
  if (!trial.year(dated) || *dated.year >= 2200) {
    return;
  }
  // Not the start of a host such as 2001:db8::1 or 2020.example.org.
  const bool joined =
      (trial.peek() == '.' || trial.peek() == ':') && (is_word_byte(trial.peek(1)) || trial.peek(1) == ':');
  if (!joined && !is_word_byte(trial.peek()) && trial.peek() != '-') {
    stamp = dated;
    scanner = trial;
  }
}

bool ends_with_weekday(std::string_view text) {
  constexpr std::string_view weekdays = "Mon Tue Wed Thu Fri Sat Sun ";
  return text.size() >= 4 && weekdays.find(text.substr(text.size() - 4)) % 4 == 0;
}

// In "24-Dec-26 10:00:01", what follows the month is a year.
bool ends_with_day(std::string_view text) {
  if (text.size() < 2 || std::string_view{" -/."}.find(text.back()) == std::string_view::npos) {
    return false;
  }
  text.remove_suffix(1);
  const std::size_t start = text.find_last_not_of("0123456789") + 1;
  WrittenTimestamp unused;
  return (start == 0 || text[start - 1] == ' ' || text[start - 1] == '[') && Scanner{text.substr(start)}.day(unused);
}

// Dec 24 10:00:01, Dec 24 10:00:01 2026, Oct 27 2026 10:00:01, Dec 24, 2026 10:00:01 AM
bool read_month_first(Scanner& scanner, WrittenTimestamp& stamp, std::string_view before) {
  // Within a text, "set" and "out" are seldom months.
  const bool starts_line = before.empty() || before.back() == '>' || before.back() == '[' || before.back() == '"';
  if (!(starts_line ? scanner.month_name(stamp) : scanner.english_month_name(stamp)) || !scanner.skip_any(" -/")) {
    return false;
  }
  scanner.skip(' ');
  if (!scanner.day(stamp) || !scanner.skip_any(", -/")) {
    return false;
  }
  scanner.skip(' ');
  if (scanner.digits_ahead() == 4) {
    return scanner.year(stamp) && read_gap(scanner) && read_time(scanner, stamp);
  }
  if (ends_with_day(before) || !read_time(scanner, stamp)) {
    return false;
  }
  // In syslog a host follows, and may be called anything.
  if (ends_with_weekday(before) || (scanner.peek() == ' ' && is_digit(scanner.peek(1)))) {
    read_closing_year(scanner, stamp);
  }
  return true;
}

// Runs on every line. Inlined whole, the scanner stays in registers and each digit count is a constant.
[[gnu::flatten]] bool read_stamp(std::string_view text, std::size_t at, WrittenTimestamp& stamp) {
  Scanner scanner{text.substr(at)};
  stamp = {};
  bool read = false;
  switch (scanner.digits_ahead()) {
    case 0:
      read =
          is_digit(scanner.peek(1)) ? read_glog(scanner, stamp) : read_month_first(scanner, stamp, text.substr(0, at));
      break;
    case 1:
    case 2: read = read_day_first(scanner, stamp); break;
    case 4: read = read_year_first(scanner, stamp); break;
    case 8: read = read_compact(scanner, stamp); break;
    default: break;
  }
  if (read && !stamp.utc_offset) {
    read_zone(scanner, stamp);
  }
  // Behind a weekday, a year may yet follow a zone of any name.
  stamp.end = read && (stamp.year || !ends_with_weekday(text.substr(0, at))) ? scanner.taken() : 0;
  return read;
}

// How far behind a timestamp's start its time of day can lie.
constexpr std::size_t longest_date = 48;
using TimeMarks = std::array<char, timestamp_search_size + longest_date>;

// Marks where the text has "0:00", "0.00.00" or "0-00-00" and no further digit, or "0T0000". Every timestamp holds one.
// Trying each word costs several times this loop, which has no branches and so is compiled to vector code.
TimeMarks mark_times(std::string_view text) {
  TimeMarks times;
  std::array<std::uint8_t, times.size() + 16> bytes{};
  std::memcpy(bytes.data(), text.data(), std::min(text.size(), bytes.size()));
  std::array<std::uint8_t, bytes.size()> digit{};
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    digit[at] = static_cast<std::uint8_t>(bytes[at] - '0') < 10 ? 1 : 0;
  }
  for (std::size_t at = 0; at < times.size(); ++at) {
    const std::uint8_t separator = bytes[at + 1];
    const int clock = static_cast<int>(separator == ':') & ~digit[at + 4];
    const int compact = static_cast<int>(separator == 'T') & digit[at + 4];
    const int doubled = (static_cast<int>(separator == '.') | static_cast<int>(separator == '-')) &
                        static_cast<int>(bytes[at + 4] == separator) & digit[at + 6] & ~digit[at + 7];
    times[at] = static_cast<char>(digit[at] & digit[at + 2] & digit[at + 3] & (clock | compact | doubled));
  }
  return times;
}

bool may_start_timestamp(char byte) {
  const char lower = ascii_lower(byte);
  return is_digit(byte) || lower == 'j' || lower == 'f' || lower == 'm' || lower == 'a' || lower == 's' ||
         lower == 'o' || lower == 'n' || lower == 'd';
}

}  // namespace

std::optional<WrittenTimestamp> timestamp_at(std::string_view text) {
  WrittenTimestamp stamp;
  return read_stamp(text, 0, stamp) ? std::optional{stamp} : std::nullopt;
}

std::optional<std::size_t> find_timestamp(std::string_view text, std::size_t from, WrittenTimestamp& stamp) {
  const std::size_t limit = std::min(text.size(), timestamp_search_size);
  if (from >= limit) {
    return std::nullopt;
  }
  if (from == 0 && read_stamp(text, 0, stamp)) {
    return 0;
  }
  const TimeMarks times = mark_times(text);
  const std::string_view marked{times.data(), times.size()};
  std::size_t at = std::max<std::size_t>(from, 1);
  for (std::size_t time = marked.find('\1'); time != std::string_view::npos; time = marked.find('\1', time + 1)) {
    for (at = std::max(at, time - std::min(time, longest_date)); at < std::min(time, limit); ++at) {
      const char previous = text[at - 1];
      const bool starts_token = !is_digit(previous) && (!is_letter(previous) || is_digit(text[at]));
      if (starts_token && may_start_timestamp(text[at]) && read_stamp(text, at, stamp)) {
        return at;
      }
    }
  }
  return std::nullopt;
}

std::size_t half_of_day_at(std::string_view text, bool& after_noon) {
  Scanner scanner{text};
  // Java and ICU write a no-break space, narrow or not.
  if (!scanner.skip(' ') && !scanner.skip_text("\u202F")) {
    scanner.skip_text("\u00A0");
  }
  const char first = ascii_lower(scanner.peek());
  if (first != 'a' && first != 'p') {
    return 0;
  }
  for (const std::string_view word :
       {"AM", "PM", "am", "pm", "a.m.", "p.m.", "A.M.", "P.M.", "a. m.", "p. m.", "a.\u00A0m.", "p.\u00A0m."}) {
    if (scanner.skip_word(word)) {
      after_noon = first == 'p';
      return scanner.taken();
    }
  }
  return 0;
}

std::optional<TimePoint> epoch_with_exponent(std::string_view text) {
  constexpr std::size_t longest = 32;
  if (text.size() > longest || text.find_first_of("eE") == std::string_view::npos) {
    return std::nullopt;
  }
  const double number = parse_number(text).value_or(0);
  for (const double per_second : {1.0, 1e3, 1e6, 1e9}) {
    if (const double seconds = number / per_second; seconds >= 1e9 && seconds < 1e10) {
      return TimePoint{Duration{std::llround(seconds * 1e6)}};
    }
  }
  return std::nullopt;
}

std::optional<TimePoint> epoch_at(std::string_view text) {
  constexpr std::size_t digits_of_seconds = 10;
  Scanner scanner{text};
  const std::size_t digits = scanner.digits_ahead();
  if (digits < digits_of_seconds || (digits - digits_of_seconds) % 3 != 0 || text.front() == '0' ||
      is_word_byte(scanner.peek(digits))) {
    return std::nullopt;
  }
  const chrono::seconds seconds{scanner.take_digits(digits_of_seconds)};
  scanner.skip('.');
  return TimePoint{seconds + scanner.fraction()};
}

}  // namespace logtrip::decode
