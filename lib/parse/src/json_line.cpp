// `parse: json`: a line that holds one object, also as a member of an array that the whole log is.
#include "json_bounds.hpp"
#include "parse/parser.hpp"

namespace logtrip::parse {
namespace {

struct JsonLineParser final : Parser {
  Parsed parse(std::string_view line, FieldWriter& fields) const override {
    return json_parser()->parse(lone_object(line), fields);
  }

  [[nodiscard]] bool fits(std::string_view line) const override {
    const std::string_view object = lone_object(line);
    return opens_object(object) || (!object.empty() && trim(object.substr(1)) == "}");
  }

  [[nodiscard]] bool is_verbatim(std::string_view /*field*/) const override { return true; }
  [[nodiscard]] std::string_view name() const override { return "json"; }
};

}  // namespace

ParserPtr read_json_line(const settings::Value& /*value*/) { return std::make_shared<JsonLineParser>(); }

}  // namespace logtrip::parse
