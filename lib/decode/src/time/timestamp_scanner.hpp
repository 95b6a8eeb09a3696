// The words and numbers that timestamps are made of.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>

#include "core/text.hpp"
#include "time/month_names.hpp"
#include "time/timestamp_syntax.hpp"

namespace logtrip::decode {

// A copy is a way to try something. A skip that fails stays where it was; a number out of range does not.
class Scanner {
 public:
  explicit Scanner(std::string_view text) : begin_(text.data()), rest_(text) {}

  [[nodiscard]] std::string_view rest() const { return rest_; }
  // No timestamp is too long for this type.
  [[nodiscard]] std::uint8_t taken() const { return static_cast<std::uint8_t>(rest_.data() - begin_); }
  void advance(std::size_t count) { rest_.remove_prefix(count); }

  bool skip_text(std::string_view text) {
    const bool there = rest_.starts_with(text);
    rest_.remove_prefix(there ? text.size() : 0);
    return there;
  }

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
    bool there = false;
    for (const char byte : bytes) {
      there |= peek() == byte;
    }
    rest_.remove_prefix(there ? 1 : 0);
    return there;
  }

  bool skip_word(std::string_view word) {
    const bool there = peek() == word.front() && rest_.starts_with(word) && !is_letter(peek(word.size()));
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
    std::size_t count = 0;
    int sum = 0;
    for (; count < max_digits && is_digit(peek(count)); ++count) {
      sum = sum * 10 + (peek(count) - '0');
    }
    if (count < min_digits || is_digit(peek(count))) {
      return false;
    }
    rest_.remove_prefix(count);
    value = sum;
    return sum >= min && sum <= max;
  }

  bool year(WrittenTimestamp& stamp) { return number(4, 4, 1970, 9999, stamp.year.emplace()); }
  bool day(WrittenTimestamp& stamp) { return number(1, 2, 1, 31, stamp.day); }

  bool month_name(WrittenTimestamp& stamp) {
    if (english_month_name(stamp)) {
      return true;
    }
    const std::size_t size = other_month_at(rest_, stamp.month);
    rest_.remove_prefix(size);
    return size > 0;
  }

  bool english_month_name(WrittenTimestamp& stamp) {
    static constexpr std::array<std::string_view, 12> names{"january",   "february", "march",    "april",
                                                            "may",       "june",     "july",     "august",
                                                            "september", "october",  "november", "december"};
    const std::array<char, 3> start{ascii_lower(peek(0)), ascii_lower(peek(1)), ascii_lower(peek(2))};
    const auto* name = std::find_if(names.begin(), names.end(), [&](std::string_view each) {
      return each[0] == start[0] && each[1] == start[1] && each[2] == start[2];
    });
    if (name == names.end()) {
      return false;
    }
    std::size_t size = start.size();
    while (size < name->size() && ascii_lower(peek(size)) == (*name)[size]) {
      ++size;
    }
    if (is_letter(peek(size)) || peek(size) == '\xC3' || (peek(size) == '.' && !is_digit(peek(size + 1))) ||
        (size != start.size() && size != name->size() && name->substr(0, size) != "sept")) {
      return false;
    }
    stamp.month = static_cast<int>(name - names.begin()) + 1;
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
  const char* begin_;
  std::string_view rest_;
};

}  // namespace logtrip::decode
