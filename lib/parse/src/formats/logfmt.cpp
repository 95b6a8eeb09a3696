// key=value pairs, wherever they stand.
#include "pairs.hpp"
#include "parse/parser.hpp"

namespace logtrip::parse {
namespace {

std::string without_logfmt_escapes(std::string_view text) {
  constexpr std::string_view escapes = "\"\\ntr";
  constexpr std::string_view meanings = "\"\\\n\t\r";
  std::string value;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::size_t escape = text[at] == '\\' && at + 1 < text.size() ? escapes.find(text[at + 1]) : escapes.size();
    if (escape < escapes.size()) {
      value += meanings[escape];
      ++at;
    } else {
      value += text[at];
    }
  }
  return value;
}

struct LogfmtParser final : Parser {
  [[nodiscard]] bool is_verbatim(std::string_view /*name*/) const override { return true; }

  Parsed parse(std::string_view line, FieldWriter& fields) const override {
    Parsed parsed;
    PairScanner pairs{line};
    for (Pair pair; (!parsed.fits || fields.wants_more()) && pairs.next(pair);) {
      parsed.fits = true;
      if (!fields.wants_more()) {
        break;
      }
      if (pair.has_escapes) {
        fields.add(pair.key, without_logfmt_escapes(pair.value));
      } else {
        fields.add(pair.key, pair.value);
      }
    }
    return parsed;
  }

  [[nodiscard]] bool fits(std::string_view line) const override {
    Pair pair;
    return PairScanner{line}.next(pair);
  }

  [[nodiscard]] std::string_view name() const override { return "logfmt"; }
};

}  // namespace

const ParserPtr& logfmt_parser() {
  static const ParserPtr parser = std::make_shared<LogfmtParser>();
  return parser;
}

ParserPtr read_logfmt(const settings::Value& /*value*/) { return logfmt_parser(); }

}  // namespace logtrip::parse
