// key=value pairs. Words that are no such pair are passed over.
#include <algorithm>

#include "parse/parser.hpp"

namespace logtrip::parse {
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

struct LogfmtParser final : Parser {
  Parsed parse(std::string_view line, FieldWriter& fields) const override {
    Parsed parsed;
    while (!line.empty() && fields.wants_more()) {
      take_until(line, [](char byte) { return !is_blank(byte); });
      const std::string_view key = take_until(line, [](char byte) { return !is_key_byte(byte); });
      if (!key.empty() && line.starts_with('=')) {
        line.remove_prefix(1);
        if (line.starts_with('"')) {
          fields.add(key, take_quoted(line));
        } else {
          fields.add(key, take_until(line, is_blank));
        }
        parsed.fits = true;
      } else if (key.empty() && line.starts_with('"')) {
        take_quoted(line);  // what looks like a pair inside quotes is someone's text
      } else {
        take_until(line, is_blank);
      }
    }
    return parsed;
  }
};

}  // namespace

const ParserPtr& logfmt_parser() {
  static const ParserPtr parser = std::make_shared<LogfmtParser>();
  return parser;
}

ParserPtr read_logfmt(const settings::Value& /*value*/) { return logfmt_parser(); }

}  // namespace logtrip::parse
