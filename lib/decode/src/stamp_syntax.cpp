#include "stamp_syntax.hpp"

#include <algorithm>
#include <array>

#include "core/text.hpp"

namespace logtrip::decode {
namespace {

namespace chrono = std::chrono;

constexpr std::array<std::string_view, 12> month_names{"january", "february", "march",     "april",   "may",      "june",
                                                       "july",    "august",   "september", "october", "november", "december"};

// Each reading moves on only when it succeeds, so a copy is a way to try something.
class Scanner {
 public:
  explicit Scanner(std::string_view text) : rest_(text) {}

  [[nodiscard]] char peek(std::size_t ahead = 0) const { return ahead < rest_.size() ? rest_[ahead] : '\0'; }

  [[nodiscard]] std::size_t digits_ahead() const {
    std::size_t count = 0;
    while (count < 20 && is_digit(peek(count))) {
      ++count;
    }
    return count;
  }

  bool skip(char byte) {
    const bool there = !rest_.empty() && rest_.front() == byte;
    rest_.remove_prefix(there ? 1 : 0);
    return there;
  }

  bool skip_any(std::string_view bytes) {
    return std::any_of(bytes.begin(), bytes.end(), [this](char byte) { return skip(byte); });
  }

  bool skip_word(std::string_view word) {
    const bool there = rest_.starts_with(word) && !is_letter(peek(word.size()));
    rest_.remove_prefix(there ? word.size() : 0);
    return there;
  }

  // The caller has seen that there are that many digits.
  std::int64_t take_digits(std::size_t count) {
    std::int64_t value = 0;
    for (const char digit : rest_.substr(0, count)) {
      value = value * 10 + (digit - '0');
    }
    rest_.remove_prefix(count);
    return value;
  }

  bool number(std::size_t min_digits, std::size_t max_digits, int min, int max, int& value) {
    const std::size_t count = digits_ahead();
    if (count < min_digits || count > max_digits) {
      return false;
    }
    value = static_cast<int>(take_digits(count));
    return value >= min && value <= max;
  }

  bool year(WrittenStamp& stamp) { return number(4, 4, 1970, 9999, stamp.year.emplace()); }
  bool day(WrittenStamp& stamp) { return number(1, 2, 1, 31, stamp.day); }

  bool month_name(WrittenStamp& stamp) {
    std::size_t size = 0;
    while (size < 10 && is_letter(peek(size))) {
      ++size;
    }
    const auto* name = std::find_if(month_names.begin(), month_names.end(), [&](std::string_view full) {
      return (size == 3 || size == full.size() || (size == 4 && full == "september")) &&
             std::equal(rest_.begin(), rest_.begin() + size, full.begin(),
                        [](char byte, char wanted) { return ascii_lower(byte) == wanted; });
    });
    if (name == month_names.end()) {
      return false;
    }
    stamp.month = static_cast<int>(name - month_names.begin()) + 1;
    rest_.remove_prefix(size);
    return true;
  }

  Duration fraction() {
    constexpr std::size_t kept_digits = 6;
    const std::size_t count = digits_ahead();
    std::int64_t micros = take_digits(std::min(count, kept_digits));
    for (std::size_t missing = count; missing < kept_digits; ++missing) {
      micros *= 10;
    }
    rest_.remove_prefix(count - std::min(count, kept_digits));
    return Duration{micros};
  }

 private:
  std::string_view rest_;
};

void read_half_of_day(Scanner& scanner, int& hour) {
  Scanner trial = scanner;
  trial.skip(' ');
  const bool after_noon = trial.skip_word("PM") || trial.skip_word("pm");
  if (hour >= 1 && hour <= 12 && (after_noon || trial.skip_word("AM") || trial.skip_word("am"))) {
    hour = hour % 12 + (after_noon ? 12 : 0);
    scanner = trial;
  }
}

bool read_time(Scanner& scanner, WrittenStamp& stamp) {
  int hour = 0;
  int minute = 0;
  int second = 0;
  if (!scanner.number(1, 2, 0, 23, hour)) {
    return false;
  }
  // Some programs write 10.00.01 or 10-00-01; those need their seconds.
  const char separator = scanner.peek();
  if (!scanner.skip_any(":.-") || !scanner.number(2, 2, 0, 59, minute)) {
    return false;
  }
  Duration fraction{};
  if (scanner.peek() == separator && is_digit(scanner.peek(1))) {
    scanner.skip(separator);
    if (!scanner.number(2, 2, 0, 60, second)) {
      return false;
    }
    if (is_digit(scanner.peek(1)) && scanner.skip_any(".,")) {
      fraction = scanner.fraction();
    }
  } else if (separator != ':' || !stamp.year) {
    return false;
  }
  read_half_of_day(scanner, hour);
  stamp.time_of_day = chrono::hours{hour} + chrono::minutes{minute} + chrono::seconds{second} + fraction;
  return true;
}

void read_zone(Scanner& scanner, WrittenStamp& stamp) {
  Scanner trial = scanner;
  const bool spaced = trial.skip(' ');
  if (trial.skip_word("UTC") || trial.skip_word("GMT") || (!spaced && trial.skip_word("Z"))) {
    stamp.utc_offset = chrono::seconds{0};
    scanner = trial;
  }
  const bool west = trial.peek() == '-';
  if (!trial.skip_any("+-")) {
    return;
  }
  const std::size_t digits = trial.digits_ahead();
  if (digits != 2 && digits != 4) {
    return;
  }
  const std::int64_t hours = trial.take_digits(2);
  if (digits == 2 && trial.peek() == ':' && is_digit(trial.peek(1))) {
    trial.skip(':');
  }
  const std::int64_t minutes = trial.digits_ahead() == 2 ? trial.take_digits(2) : 0;
  // No zone is further off or finer than this, and "-12ms" is no zone.
  if (hours <= 14 && minutes < 60 && minutes % 15 == 0 && !is_word_byte(trial.peek())) {
    stamp.utc_offset = (west ? -1 : 1) * (chrono::hours{hours} + chrono::minutes{minutes});
    scanner = trial;
  }
}

// What stands between a date and its time.
bool read_gap(Scanner& scanner) {
  const bool marked = scanner.skip_any("T:_-,");
  const bool spaced = scanner.skip_any(" \t");
  scanner.skip(' ');
  if (spaced && (scanner.skip('-') || scanner.skip_word("at"))) {
    scanner.skip(' ');
  }
  return marked || spaced;
}

// 2026-12-24, 2026/12/24, 2026.12.24, 2026-Dec-24, 2026 Dec 24
bool read_year_first(Scanner& scanner, WrittenStamp& stamp) {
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
bool read_compact(Scanner& scanner, WrittenStamp& stamp) {
  stamp.year = scanner.take_digits(4);
  stamp.month = static_cast<int>(scanner.take_digits(2));
  stamp.day = static_cast<int>(scanner.take_digits(2));
  const bool iso = scanner.peek() == 'T';
  if (*stamp.year < 1990 || *stamp.year > 2199 || !as_if_utc(stamp, *stamp.year, {}) || !scanner.skip_any("T -")) {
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

// 24/Dec/2026:10:00:01, 11-Aug-2026 10:00:01, 24 Dec 2026 10:00:01
bool read_day_first(Scanner& scanner, WrittenStamp& stamp) {
  if (!scanner.day(stamp) || !scanner.skip_any("/-. ")) {
    return false;
  }
  return scanner.month_name(stamp) && scanner.skip_any("/-., ") && (scanner.skip(' '), scanner.year(stamp)) &&
         read_gap(scanner) && read_time(scanner, stamp);
}

// ctime's year stands behind the time, and behind the zone if `date` wrote it.
void read_closing_year(Scanner& scanner, WrittenStamp& stamp) {
  Scanner trial = scanner;
  WrittenStamp dated = stamp;
  read_zone(trial, dated);
  trial.skip(' ');
  for (int letters = 0; letters < 5 && trial.peek() >= 'A' && trial.peek() <= 'Z'; ++letters) {
    trial.skip(trial.peek());
  }
  trial.skip(' ');
  if (trial.year(dated) && *dated.year < 2200 && !is_word_byte(trial.peek()) && trial.peek() != '-') {
    stamp = dated;
    scanner = trial;
  }
}

// Dec 24 10:00:01, Dec 24 10:00:01 2026, Oct 27 2026 10:00:01, Dec 24, 2026 10:00:01 AM
bool read_month_first(Scanner& scanner, WrittenStamp& stamp, bool after_weekday) {
  if (!scanner.month_name(stamp) || !scanner.skip_any(" -/")) {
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
  if (!read_time(scanner, stamp)) {
    return false;
  }
  // In syslog a host follows, and may be called anything.
  if (after_weekday || (scanner.peek() == ' ' && is_digit(scanner.peek(1)))) {
    read_closing_year(scanner, stamp);
  }
  return true;
}

bool follows_weekday(std::string_view before) {
  constexpr std::string_view weekdays = "Mon Tue Wed Thu Fri Sat Sun ";
  return before.size() >= 4 && weekdays.find(before.substr(before.size() - 4)) % 4 == 0;
}

std::optional<WrittenStamp> stamp_at(std::string_view text, std::size_t at) {
  Scanner scanner{text.substr(at)};
  WrittenStamp stamp;
  bool read = false;
  switch (scanner.digits_ahead()) {
    case 0:
      read = read_month_first(scanner, stamp, follows_weekday(text.substr(0, at)));
      break;
    case 1:
    case 2:
      read = read_day_first(scanner, stamp);
      break;
    case 4:
      read = read_year_first(scanner, stamp);
      break;
    case 8:
      read = read_compact(scanner, stamp);
      break;
    default:
      break;
  }
  if (!read) {
    return std::nullopt;
  }
  if (!stamp.utc_offset) {
    read_zone(scanner, stamp);
  }
  return stamp;
}

bool may_start_stamp(char byte) {
  constexpr std::string_view month_initials = "jfmasond";
  return is_digit(byte) || month_initials.find(ascii_lower(byte)) != std::string_view::npos;
}

}  // namespace

std::optional<WrittenStamp> stamp_at(std::string_view text) { return stamp_at(text, 0); }

std::optional<WrittenStamp> first_stamp(std::string_view text) {
  const std::size_t limit = std::min(text.size(), stamp_search_size);
  char previous = ' ';
  for (std::size_t at = 0; at < limit; previous = text[at++]) {
    const bool starts_token = !is_digit(previous) && (!is_letter(previous) || is_digit(text[at]));
    if (starts_token && may_start_stamp(text[at])) {
      if (const std::optional<WrittenStamp> stamp = stamp_at(text, at)) {
        return stamp;
      }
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

std::optional<TimePoint> as_if_utc(const WrittenStamp& stamp, int year, chrono::seconds utc_offset) {
  const chrono::year_month_day date = chrono::year{year} / stamp.month / stamp.day;
  return date.ok() ? std::optional{chrono::sys_days{date} + stamp.time_of_day - utc_offset} : std::nullopt;
}

}  // namespace logtrip::decode
