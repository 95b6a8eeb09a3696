// Small steps of scanning that the parsers share.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string_view>

#include "parse/parser.hpp"

namespace logtrip::parse {

inline constexpr std::size_t nowhere = std::string_view::npos;

[[nodiscard]] inline bool is_all_digits(std::string_view text) {
  return !text.empty() && std::all_of(text.begin(), text.end(), [](char byte) { return is_digit(byte); });
}

[[nodiscard]] inline std::string_view first_line_of(std::string_view text) { return text.substr(0, text.find('\n')); }

// Takes the text up to a space off the front, and that space.
inline std::string_view take_word(std::string_view& text) {
  std::size_t size = 0;
  while (size < text.size() && text[size] != ' ') {
    ++size;
  }
  const std::string_view word{text.data(), size};
  text.remove_prefix(std::min(word.size() + 1, text.size()));
  return word;
}

// Whether an odd number of backslashes stands before text[at].
[[nodiscard]] inline bool is_behind_backslash(std::string_view text, std::size_t at) {
  std::size_t run = 0;
  while (run < at && text[at - run - 1] == '\\') {
    ++run;
  }
  return run % 2 == 1;
}

// The first double quote from there on that is not escaped.
[[nodiscard]] inline std::size_t closing_quote(std::string_view text, std::size_t from) {
  std::size_t at = text.find('"', from);
  while (at != nowhere && is_behind_backslash(text, at)) {
    at = text.find('"', at + 1);
  }
  return at;
}

// Web servers write a lone "-" for a value that is missing.
inline void add_unless_dash(FieldWriter& fields, std::string_view name, std::string_view value) {
  if (value.size() != 1 || value.front() != '-') {
    fields.add(name, value);
  }
}

}  // namespace logtrip::parse
