// The named groups of a regex.
#include "search/regex.hpp"

#include "parse/parser.hpp"
#include "settings/patterns.hpp"

namespace logtrip::parse {
namespace {

class RegexParser final : public Parser {
 public:
  explicit RegexParser(std::string_view source) : regex_(source) {}

  Parsed parse(std::string_view text, FieldWriter& fields) const override {
    const std::optional<search::Captures> found = regex_.capture(text);
    for (std::size_t index = 0; found && index < found->groups.size() && fields.wants_more(); ++index) {
      if (const std::optional<TextSpan>& group = found->groups[index]) {
        fields.add(regex_.group_names()[index], group->of(text));
      }
    }
    return {.fits = found.has_value()};
  }

  [[nodiscard]] bool fits(std::string_view text) const override { return regex_.matches(text); }
  [[nodiscard]] std::string_view name() const override { return "regex"; }
  [[nodiscard]] bool is_verbatim(std::string_view /*field*/) const override { return true; }
  [[nodiscard]] FieldCatalogue catalogue() const override { return {.names = regex_.group_names(), .is_open = false}; }

 private:
  search::Regex regex_;
};

}  // namespace

ParserPtr read_regex_parser(const settings::Value& value) {
  settings::FieldNames groups;
  const auto source = settings::read_regex(value, {.groups = &groups, .may_match_everything = true});
  if (source && groups.empty()) {
    value.error("this regex has no named group, so it gives no field; write one as (?<name>...)");
  }
  return source && !groups.empty() ? std::make_shared<RegexParser>(*source) : auto_parser();
}

}  // namespace logtrip::parse
