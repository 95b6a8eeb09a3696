// Several parsers. Those behind `syslog` read its message. Each that fits gives its fields, and one of them must.
#include "list.hpp"

#include <algorithm>

#include "syslog.hpp"

namespace logtrip::parse {
namespace {

class ListParser final : public Parser {
 public:
  explicit ListParser(std::vector<ParserPtr> parsers) : parsers_(std::move(parsers)) {
    for (const ParserPtr& parser : parsers_) {
      name_.append(name_.empty() ? "[" : ", ").append(parser->name());
    }
    name_ += ']';
  }

  Parsed parse(std::string_view text, FieldWriter& fields) const override {
    return {.fits = walk(text,
                         [&](const Parser& parser, std::string_view part) { return parser.parse(part, fields).fits; })};
  }

  Parsed parse_entry(std::string_view text, std::string_view message, FieldWriter& fields) const override {
    Parsed parsed;
    bool has_header = true;
    for (const ParserPtr& parser : parsers_) {
      if (parser == syslog_parser()) {
        has_header = false;
        parsed.fits = parsed.fits || parser == parsers_.back();
      } else {
        parsed.fits = parser->parse_entry(has_header ? text : message, message, fields).fits || parsed.fits;
      }
    }
    return parsed;
  }

  [[nodiscard]] bool fits(std::string_view text) const override {
    return walk(text, [](const Parser& parser, std::string_view part) { return parser.fits(part); });
  }

  [[nodiscard]] std::string read_by(std::string_view text) const override {
    std::string names;
    walk(text, [&](const Parser& parser, std::string_view part) {
      const std::string name = parser.read_by(part);
      names += (names.empty() || name.empty() ? "" : ", ") + name;
      return !name.empty();
    });
    return names;
  }

  [[nodiscard]] std::optional<std::string_view> time_in(std::string_view text) const override {
    for (const ParserPtr& parser : parsers_) {
      // A parser that the text does not fit knows nothing of it.
      if (const std::optional<std::string_view> time = parser->time_in(text);
          time && (!time->empty() || parser == syslog_parser() || parser == parsers_.back())) {
        return time;
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] std::string_view name() const override { return name_; }

  [[nodiscard]] bool is_verbatim(std::string_view field) const override {
    return std::all_of(parsers_.begin(), parsers_.end(),
                       [&](const ParserPtr& parser) { return parser->is_verbatim(field); });
  }

  [[nodiscard]] bool joins_audit_events() const override {
    return std::any_of(parsers_.begin(), parsers_.end(),
                       [](const ParserPtr& parser) { return parser->joins_audit_events(); });
  }

  [[nodiscard]] FieldCatalogue catalogue() const override {
    FieldCatalogue all{.is_open = false};
    for (const ParserPtr& parser : parsers_) {
      const FieldCatalogue one = parser->catalogue();
      all.names.insert(all.names.end(), one.names.begin(), one.names.end());
      all.is_open = all.is_open || one.is_open;
    }
    return all;
  }

 private:
  // `visit` gets each parser with the text that it reads, and says whether that fits.
  template <typename Visit>
  bool walk(std::string_view text, const Visit& visit) const {
    bool any_fits = false;
    for (const ParserPtr& parser : parsers_) {
      const bool part_fits = visit(*parser, text);
      if (parser != syslog_parser() || parser == parsers_.back()) {
        any_fits = any_fits || part_fits;
      } else if (const std::optional<SyslogHeader> header = syslog_header(text, SyslogTrust::declared)) {
        text = header->message;
      } else {
        break;
      }
    }
    return any_fits;
  }

  std::vector<ParserPtr> parsers_;
  std::string name_;
};

}  // namespace

ParserPtr list_of(std::vector<ParserPtr> parsers) {
  return parsers.size() == 1 ? parsers.front() : std::make_shared<ListParser>(std::move(parsers));
}

}  // namespace logtrip::parse
