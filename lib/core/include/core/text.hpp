// Small helpers for text that may hold any bytes.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace logtrip {

// Names with their values, in the order they were written.
using NamedValues = std::vector<std::pair<std::string, std::string>>;

[[nodiscard]] const std::string* find_value(const NamedValues& values, std::string_view name);

// Bytes [begin, end) of some text.
struct TextSpan {
  std::size_t begin = 0;
  std::size_t end = 0;

  [[nodiscard]] std::string_view of(std::string_view text) const { return text.substr(begin, end - begin); }
  friend bool operator==(const TextSpan&, const TextSpan&) = default;
};

[[nodiscard]] constexpr bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }
[[nodiscard]] constexpr bool is_letter(char byte) {
  return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z');
}
[[nodiscard]] constexpr bool is_word_byte(char byte) { return is_letter(byte) || is_digit(byte) || byte == '_'; }
[[nodiscard]] constexpr char ascii_lower(char byte) {
  return byte >= 'A' && byte <= 'Z' ? static_cast<char>(byte - 'A' + 'a') : byte;
}

[[nodiscard]] std::string ascii_lower(std::string_view text);

// Without leading and trailing spaces, tabs and line ends.
[[nodiscard]] std::string_view trim(std::string_view text);

// The lines of a text, without their LF or CRLF. A final line end starts no further line.
[[nodiscard]] std::vector<std::string_view> split_lines(std::string_view text);

// A finite decimal number that fills the whole text.
[[nodiscard]] std::optional<double> parse_number(std::string_view text);

// Safe for a terminal and for one line of a log: control characters (C1 and bidirectional overrides too) and
// invalid bytes become \n, \x1b and the like. A tab stays.
[[nodiscard]] std::string escape_controls(std::string_view text);

}  // namespace logtrip
