// UTF-8 that may be invalid, and the encodings that editors save files in.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace logtrip::utf8 {

inline constexpr char32_t replacement = 0xFFFD;
inline constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
inline constexpr std::string_view no_break_space = "\xC2\xA0";

struct Character {
  char32_t code = replacement;
  std::size_t size = 1;
  bool valid = false;
};

// The character that a non-empty text starts with. An invalid byte counts as one character.
[[nodiscard]] Character first(std::string_view text);

void append(std::string& text, char32_t code);

// The offset of the first invalid byte, or npos.
[[nodiscard]] std::size_t find_invalid(std::string_view text);

// With U+FFFD for each invalid byte.
[[nodiscard]] std::string repair(std::string_view text);

// The nearest offset at or before this one that is not inside a character.
[[nodiscard]] std::size_t boundary_before(std::string_view text, std::size_t offset);

// At most max_bytes, with no character cut.
[[nodiscard]] std::string_view truncate(std::string_view text, std::size_t max_bytes);

enum class ByteOrder { little, big };

// Appends UTF-16 as UTF-8, and returns how many bytes it took: half a unit or half a pair at the end is left.
std::size_t append_utf16(std::string& text, std::string_view bytes, ByteOrder order);

// A whole file as UTF-8: its byte order mark is dropped and UTF-16 is decoded.
[[nodiscard]] std::string from_saved_file(std::string bytes);

}  // namespace logtrip::utf8
