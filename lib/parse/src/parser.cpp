#include "parse/parser.hpp"

namespace logtrip::parse {

Parsed Parser::parse_entry(std::string_view text, std::string_view message, FieldWriter& fields) const {
  const Parsed parsed = parse(message, fields);
  return parsed.fits || text.size() == message.size() ? parsed : parse(text, fields);
}

bool Parser::fits(std::string_view text) const {
  NamedValues unused;
  FieldWriter fields{unused};
  return parse(text, fields).fits;
}

std::string Parser::read_by(std::string_view text) const { return std::string{Parser::fits(text) ? name() : ""}; }

}  // namespace logtrip::parse
