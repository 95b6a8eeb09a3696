#include "fold.hpp"

#include <utf8proc.h>

#include "core/utf8.hpp"
#include "match/bytes.hpp"

namespace logtrip::search {
namespace {

char32_t folded(utf8::Character character) {
  constexpr char32_t dotted_capital_i = 0x130;
  constexpr char32_t dotless_small_i = 0x131;
  const char32_t code = character.code;
  // The Turkish pair has no simple folding.
  if (!character.valid || code < 0x80 || code == dotted_capital_i || code == dotless_small_i) {
    return code;
  }
  // Unicode 15.1 folds these, though they have no upper case, and a newer RE2 does too.
  switch (code) {
    case 0x1FD3: return 0x390;
    case 0x1FE3: return 0x3B0;
    case 0xFB05: return 0xFB06;
    default: break;
  }
  // By way of upper case, so that the final sigma meets the ordinary one.
  return static_cast<char32_t>(utf8proc_tolower(utf8proc_toupper(static_cast<utf8proc_int32_t>(code))));
}

}  // namespace

bool needs_folding(std::string_view text) {
  for (std::size_t at = match::find_non_ascii(text); at < text.size();) {
    const utf8::Character character = utf8::first(text.substr(at));
    if (folded(character) != character.code) {
      return true;
    }
    at += character.size;
  }
  return false;
}

bool folds_into_ascii(std::string_view text) {
  constexpr std::size_t npos = std::string_view::npos;
  const std::size_t from = match::find_non_ascii(text);
  return from != npos && (text.find("\xE2\x84\xAA", from) != npos || text.find("\xC5\xBF", from) != npos);
}

Folded fold(std::string_view text) {
  Folded result;
  result.text.reserve(text.size());
  result.origin.reserve(text.size() + 1);
  for (std::size_t at = 0; at < text.size();) {
    const utf8::Character character = utf8::first(text.substr(at));
    if (character.size == 1) {
      result.text += text[at];
    } else {
      utf8::append(result.text, folded(character));
    }
    result.origin.resize(result.text.size(), static_cast<std::uint32_t>(at));
    at += character.size;
  }
  result.origin.push_back(static_cast<std::uint32_t>(text.size()));
  return result;
}

}  // namespace logtrip::search
