#include "words.hpp"

#include <fmt/core.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>

#include "core/utf8.hpp"

namespace logtrip::search {
namespace {

struct CodeRange {
  std::uint32_t first;
  std::uint32_t last;
};

// Letters and marks that bound a word all the same: their scripts put no blanks round one.
constexpr std::array<CodeRange, 15> unspaced{{
    {0x0E00, 0x109F},    // Thai, Lao, Tibetan, Myanmar
    {0x1100, 0x11FF},    // Hangul
    {0x1780, 0x17FF},    // Khmer
    {0x1950, 0x19FF},    // Tai
    {0x1A20, 0x1AAF},    // Tai
    {0x2E80, 0xA4CF},    // Han, kana, Bopomofo, Hangul, Yi
    {0xA960, 0xA9FF},    // Hangul, Javanese, Myanmar
    {0xAA60, 0xAADF},    // Myanmar, Tai
    {0xAC00, 0xD7FF},    // Hangul
    {0xF900, 0xFAFF},    // Han
    {0xFE00, 0xFE0F},    // variation selectors, which end many emoji
    {0xFF66, 0xFFDC},    // half-width kana and Hangul
    {0x1AFF0, 0x1B2FF},  // kana
    {0x20000, 0x3FFFF},  // Han
    {0xE0100, 0xE01EF},  // variation selectors
}};

bool is_word_part(utf8::Character character) {
  const std::uint32_t code = character.code;
  if (!character.valid || code < 0x80) {
    return character.valid && is_word_byte(static_cast<char>(code));
  }
  const utf8proc_category_t category = utf8proc_category(static_cast<utf8proc_int32_t>(code));
  const bool is_letter_or_mark = category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_MC;
  return (is_letter_or_mark || category == UTF8PROC_CATEGORY_ND) &&
         std::ranges::none_of(unspaced, [&](CodeRange range) { return code >= range.first && code <= range.last; });
}

bool ends_in_word(std::string_view text) {
  // This is how rsyslog writes a line end and a tab.
  if (text.empty() || text.ends_with("#012") || text.ends_with("#011")) {
    return false;
  }
  const std::string_view last = text.substr(utf8::boundary_before(text, text.size() - 1));
  const utf8::Character character = utf8::first(last);
  return character.size == last.size() && is_word_part(character);
}

}  // namespace

bool stands_alone(std::string_view text, TextSpan span) {
  return !ends_in_word(text.substr(0, span.begin)) &&
         (span.end == text.size() || !is_word_part(utf8::first(text.substr(span.end))));
}

std::string standing_alone(std::string_view pattern, Letters letters) {
  std::string bound = R"(\W)";
  if (letters == Letters::all) {
    bound = R"((?-i:[^\pL\p{Mn}\p{Mc}\p{Nd}_]|[)";
    for (const CodeRange range : unspaced) {
      bound += fmt::format(R"(\x{{{:X}}}-\x{{{:X}}})", range.first, range.last);
    }
    bound += "])";
  }
  return fmt::format("(?:^|#01[12]|{0})({1})(?:{0}|$)", bound, pattern);
}

}  // namespace logtrip::search
