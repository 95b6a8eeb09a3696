// Lines come in runs of one minute. Once one timestamp has been read in full, the next differ only in their seconds.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <string_view>

#include "time/timestamp_scanner.hpp"

namespace logtrip::decode {

class KnownMinute {
 public:
  // The text starts with `stamp`, which means `time`. The whole minute must lie in one zone offset and one year.
  void learn(std::string_view text, const WrittenTimestamp& stamp, TimePoint time) {
    forget();
    if (stamp.seconds_begin == 0 || stamp.end == 0 || stamp.end > bytes_.size() || text[stamp.seconds_begin] == '6') {
      return;
    }
    std::copy_n(text.begin(), stamp.end, bytes_.begin());
    written_ = stamp;
    start_ = time - stamp.time_of_day % std::chrono::minutes{1};
  }

  void forget() { written_.seconds_begin = 0; }
  // Of the timestamp that was learnt.
  [[nodiscard]] std::size_t size() const { return written_.end; }

  // If true, reading the start of the text in full would have given the same time.
  bool read(std::string_view text, TimePoint& time) const {
    const std::size_t head = written_.seconds_begin;
    if (head == 0 || text.size() < head + 2 || std::memcmp(text.data(), bytes_.data(), head) != 0 ||
        !is_digit(text[head]) || text[head] > '5' || !is_digit(text[head + 1])) {
      return false;
    }
    const std::chrono::seconds seconds{(text[head] - '0') * 10 + (text[head + 1] - '0')};
    Scanner scanner{text.substr(head + 2)};
    const Duration fraction = is_digit(scanner.peek(1)) && scanner.skip_any(".,") ? scanner.fraction() : Duration{};
    for (std::size_t at = written_.seconds_end; at < written_.end; ++at) {
      if (!scanner.skip(bytes_[at])) {
        return false;
      }
    }
    time = start_ + seconds + fraction;
    return has_ended(scanner);
  }

 private:
  // Whether what follows can be no half of the day, zone or year.
  [[nodiscard]] bool has_ended(const Scanner& scanner) const {
    const char next = scanner.peek();
    if (next != ' ') {
      return next == '\0' || next == '"' || next == ']' || next == '\t' || next == '|' || next == '\n';
    }
    const char second = scanner.peek(2);
    switch (scanner.peek(1)) {
      case 'a':
      case 'p':
      case 'A':
      case 'P':
      case 'G': return ascii_lower(second) != 'm' && second != '.';
      case 'U': return second != 'T';
      case '+':
      case '-': return !is_digit(second);
      default: return written_.year || !is_digit(scanner.peek(1));
    }
  }

  std::array<char, 64> bytes_{};
  WrittenTimestamp written_;
  TimePoint start_;
};

}  // namespace logtrip::decode
