#pragma once

#include <cstdint>

namespace logtrip::match::detail {

inline constexpr std::uint8_t case_bit = 0x20;

constexpr std::uint8_t as_byte(char c) { return static_cast<std::uint8_t>(c); }

constexpr bool is_letter(char c) { return static_cast<std::uint8_t>((c | case_bit) - 'a') < 26; }

constexpr char to_lower(char c) { return is_letter(c) ? static_cast<char>(c | case_bit) : c; }

constexpr bool is_word(char c) { return is_letter(c) || (c >= '0' && c <= '9') || c == '_'; }

}  // namespace logtrip::match::detail
