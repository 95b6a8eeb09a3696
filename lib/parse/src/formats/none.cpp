// No fields: the line is only text.
#include "parse/parser.hpp"

namespace logtrip::parse {
namespace {

struct NoneParser final : Parser {
  [[nodiscard]] bool is_verbatim(std::string_view /*name*/) const override { return true; }

  Parsed parse(std::string_view /*line*/, FieldWriter& /*fields*/) const override { return {.fits = true}; }

  [[nodiscard]] bool fits(std::string_view /*line*/) const override { return true; }
  [[nodiscard]] std::string_view name() const override { return "none"; }
  [[nodiscard]] FieldCatalogue catalogue() const override { return {.is_open = false}; }
};

}  // namespace

ParserPtr read_none(const settings::Value& /*value*/) { return std::make_shared<NoneParser>(); }

}  // namespace logtrip::parse
