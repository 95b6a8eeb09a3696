#include "decode/fields.hpp"

#include <algorithm>

#include "json_line.hpp"

namespace logtrip::decode {
namespace {

bool is_blank(char byte) { return byte == ' ' || byte == '\t' || byte == '\n'; }
bool is_key_byte(char byte) { return is_word_byte(byte) || byte == '.' || byte == '-' || byte == '@' || byte == '/'; }

template <typename Predicate>
std::string_view take_until(std::string_view& text, Predicate stop) {
  const std::string_view taken{text.begin(), std::find_if(text.begin(), text.end(), stop)};
  text.remove_prefix(taken.size());
  return taken;
}

std::string take_quoted(std::string_view& text) {
  std::string value;
  std::size_t at = 1;
  for (; at < text.size() && text[at] != '"'; ++at) {
    constexpr std::string_view escapes = "\"\\ntr";
    constexpr std::string_view meanings = "\"\\\n\t\r";
    const std::size_t escape = text[at] == '\\' && at + 1 < text.size() ? escapes.find(text[at + 1]) : escapes.size();
    if (escape < escapes.size()) {
      value += meanings[escape];
      ++at;
    } else {
      value += text[at];
    }
  }
  text.remove_prefix(std::min(at + 1, text.size()));
  return value;
}

}  // namespace

void read_logfmt(std::string_view line, NamedValues& values) {
  while (!line.empty() && values.size() < max_fields) {
    take_until(line, [](char byte) { return !is_blank(byte); });
    const std::string_view key = take_until(line, [](char byte) { return !is_key_byte(byte); });
    if (!key.empty() && line.starts_with('=')) {
      line.remove_prefix(1);
      values.emplace_back(key, line.starts_with('"') ? take_quoted(line) : std::string{take_until(line, is_blank)});
    } else if (key.empty() && line.starts_with('"')) {
      take_quoted(line);  // what looks like a pair inside quotes is someone's text
    } else {
      take_until(line, is_blank);
    }
  }
}

const NamedValues& LineFields::all() {
  if (!parsed_) {
    parsed_ = true;
    if (record_.wrapper_fields != nullptr) {
      values_ = *record_.wrapper_fields;
    }
    if (!read_json_line(record_.text, values_) && !trim(record_.text).starts_with("{\"")) {
      read_logfmt(record_.text, values_);
    }
  }
  return values_;
}

}  // namespace logtrip::decode
