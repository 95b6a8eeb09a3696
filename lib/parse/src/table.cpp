// Every value of `parse`.
#include <algorithm>
#include <array>

#include "parse/parser.hpp"
#include "settings/value.hpp"

namespace logtrip::parse {

using Reader = ParserPtr(const settings::Value& value);
Reader read_auto, read_json, read_logfmt, read_none;

namespace {

struct ParserType {
  std::string_view name;
  Reader* read;
};

constexpr std::array parser_types{
    ParserType{"auto", read_auto},
    ParserType{"json", read_json},
    ParserType{"logfmt", read_logfmt},
    ParserType{"none", read_none},
};

}  // namespace

ParserPtr read_parser(const settings::Value& value) {
  std::array<std::string_view, parser_types.size()> names;
  std::transform(parser_types.begin(), parser_types.end(), names.begin(), [](const auto& type) { return type.name; });
  return parser_types.at(value.choice(names).value_or(0)).read(value);
}

}  // namespace logtrip::parse
