#include "core/utf8.hpp"

#include <algorithm>
#include <array>

namespace logtrip::utf8 {
namespace {

bool is_continuation(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; }
bool is_surrogate(char32_t code) { return code >= 0xD800 && code <= 0xDFFF; }

char32_t unit_at(std::string_view bytes, std::size_t offset, ByteOrder order) {
  const char32_t one = static_cast<unsigned char>(bytes[offset]);
  const char32_t two = static_cast<unsigned char>(bytes[offset + 1]);
  return order == ByteOrder::little ? (two << 8U | one) : (one << 8U | two);
}

}  // namespace

Character first(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) {
    return {lead, 1, true};
  }
  const std::size_t size = 2U + (lead >= 0xE0 ? 1U : 0U) + (lead >= 0xF0 ? 1U : 0U);
  if (lead < 0xC2 || lead > 0xF4 || text.size() < size) {
    return {};
  }
  char32_t code = lead & (0x7FU >> size);
  for (const char byte : text.substr(1, size - 1)) {
    if (!is_continuation(byte)) {
      return {};
    }
    code = code << 6U | (static_cast<unsigned char>(byte) & 0x3FU);
  }
  constexpr std::array<char32_t, 5> smallest_of_size{0, 0, 0x80, 0x800, 0x10000};
  if (code < smallest_of_size.at(size) || code > 0x10FFFF || is_surrogate(code)) {
    return {};
  }
  return {code, size, true};
}

void append(std::string& text, char32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  unsigned following = 1U + (code >= 0x800 ? 1U : 0U) + (code >= 0x10000 ? 1U : 0U);
  text += static_cast<char>((0xFF80U >> following) | (code >> (6 * following)));
  while (following-- > 0) {
    text += static_cast<char>(0x80U | ((code >> (6 * following)) & 0x3FU));
  }
}

std::size_t find_invalid(std::string_view text) {
  for (std::size_t offset = 0; offset < text.size();) {
    if (static_cast<unsigned char>(text[offset]) < 0x80) {
      ++offset;
      continue;
    }
    const Character character = first(text.substr(offset));
    if (!character.valid) {
      return offset;
    }
    offset += character.size;
  }
  return std::string_view::npos;
}

std::string repair(std::string_view text) {
  std::string repaired;
  for (std::size_t bad = find_invalid(text); bad != std::string_view::npos; bad = find_invalid(text)) {
    repaired += text.substr(0, bad);
    append(repaired, replacement);
    text.remove_prefix(bad + 1);
  }
  return repaired.append(text);
}

std::size_t boundary_before(std::string_view text, std::size_t offset) {
  if (offset >= text.size()) {
    return text.size();
  }
  for (std::size_t back = 0; back <= std::min<std::size_t>(3, offset); ++back) {
    if (!is_continuation(text[offset - back])) {
      return offset - back;
    }
  }
  return offset;
}

std::string_view truncate(std::string_view text, std::size_t max_bytes) {
  return text.substr(0, boundary_before(text, max_bytes));
}

std::size_t append_utf16(std::string& text, std::string_view bytes, ByteOrder order) {
  std::size_t offset = 0;
  for (; offset + 2 <= bytes.size(); offset += 2) {
    char32_t code = unit_at(bytes, offset, order);
    if (code >= 0xD800 && code <= 0xDBFF) {
      if (offset + 4 > bytes.size()) {
        break;
      }
      if (const char32_t low = unit_at(bytes, offset + 2, order); low >= 0xDC00 && low <= 0xDFFF) {
        code = 0x10000 + ((code - 0xD800) << 10U) + (low - 0xDC00);
        offset += 2;
      }
    }
    append(text, is_surrogate(code) ? replacement : code);
  }
  return offset;
}

std::string from_saved_file(std::string bytes) {
  if (bytes.starts_with(byte_order_mark)) {
    return bytes.substr(byte_order_mark.size());
  }
  const bool little = bytes.starts_with("\xFF\xFE");
  if (!little && !bytes.starts_with("\xFE\xFF")) {
    return bytes;
  }
  std::string text;
  const std::string_view units = std::string_view{bytes}.substr(2);
  if (append_utf16(text, units, little ? ByteOrder::little : ByteOrder::big) != units.size()) {
    append(text, replacement);
  }
  return text;
}

}  // namespace logtrip::utf8
