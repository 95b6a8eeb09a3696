// JSON, or else logfmt.
#include "parse/parser.hpp"

namespace logtrip::parse {
namespace {

struct AutoParser final : Parser {
  Parsed parse(std::string_view line, FieldWriter& fields) const override {
    const Parsed json = json_parser()->parse(line, fields);
    // What looks like a pair in broken JSON is someone's text.
    return json.fits || trim(line).starts_with("{\"") ? json : logfmt_parser()->parse(line, fields);
  }
};

}  // namespace

const ParserPtr& auto_parser() {
  static const ParserPtr parser = std::make_shared<AutoParser>();
  return parser;
}

ParserPtr read_auto(const settings::Value& /*value*/) { return auto_parser(); }

}  // namespace logtrip::parse
