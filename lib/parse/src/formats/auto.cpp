// A JSON object. Or else a syslog header if there is one, key=value pairs, and a JSON object that ends the line.
#include "json_bounds.hpp"
#include "pairs.hpp"
#include "parse/audit_line.hpp"
#include "scan.hpp"
#include "syslog.hpp"

namespace logtrip::parse {
namespace {

// Where an object that ends the text starts, unless it is part of a pair's value.
std::size_t object_behind_prefix(std::string_view text) {
  const std::size_t start = trailing_object_start(text);
  if (start == nowhere || !opens_object(text.substr(start))) {
    return nowhere;
  }
  PairScanner pairs{text};
  const char* const brace = &text[start];
  for (Pair pair; pairs.next(pair) && pair.key.data() < brace;) {
    if (pair.value.data() + pair.value.size() > brace) {
      return nowhere;
    }
  }
  return start;
}

// Whether the object that the text starts with, in brackets or not, is only a prefix.
bool is_followed_by_words(std::string_view text) {
  const std::size_t size = leading_object_size(text);
  const std::string_view rest = size == nowhere ? "" : text.substr(size);
  return rest.starts_with(text.starts_with('[') ? "] " : " ");
}

// Which of its parts a text had.
struct AutoParts {
  bool syslog = false;
  bool pairs = false;
  bool json = false;

  [[nodiscard]] Parsed parsed() const { return {.fits = syslog || pairs || json}; }
};

// `message` is the end of `text`, behind any header.
AutoParts parse_pairs_and_object(std::string_view text, std::string_view message, FieldWriter& fields) {
  const std::string_view before_message = text.substr(0, text.size() - message.size());
  message = trim_message(message);
  std::string_view object = lone_object(message);
  object = opens_object(object) ? object : std::string_view{};
  std::string_view prefix = before_message;
  if (const std::size_t start = object.empty() ? object_behind_prefix(message) : nowhere; start != nowhere) {
    object = message.substr(start);
    prefix = {text.data(), object.data()};
  }
  if (object.empty()) {
    return {.pairs = logfmt_parser()->parse(text, fields).fits};
  }
  AutoParts parts{.pairs = logfmt_parser()->parse(prefix, fields).fits};
  parts.json = json_parser()->parse(object, fields).fits;
  if (!parts.json) {
    parts.pairs = logfmt_parser()->parse(object, fields).fits || parts.pairs;
  }
  return parts;
}

AutoParts parse_any(std::string_view line, FieldWriter& fields) {
  if (const std::string_view object = lone_object(line); !object.empty() && json_parser()->parse(object, fields).fits) {
    return {.json = true};
  }
  // What looks like a pair in broken JSON is someone's text.
  if (const std::string_view start = trim(line);
      (start.starts_with("{\"") || (start.starts_with("[{\"") && start.ends_with(']'))) &&
      !is_followed_by_words(start)) {
    return {};
  }
  const std::optional<SyslogHeader> header = syslog_header(line);
  if (header) {
    add_syslog_fields(*header, fields);
  }
  AutoParts parts;
  if (!header || fields.wants_more()) {
    parts = parse_pairs_and_object(line, header ? header->message : line, fields);
  }
  parts.syslog = header.has_value();
  return parts;
}

struct AutoParser final : Parser {
  Parsed parse(std::string_view line, FieldWriter& fields) const override { return parse_any(line, fields).parsed(); }

  Parsed parse_entry(std::string_view text, std::string_view message, FieldWriter& fields) const override {
    if (text.size() == message.size()) {
      parse_any(text, fields);
    } else {
      parse_pairs_and_object(text, message, fields);
    }
    return {.fits = true};
  }

  // Plain text is no fault here.
  [[nodiscard]] bool fits(std::string_view /*line*/) const override { return true; }

  [[nodiscard]] std::string read_by(std::string_view line) const override {
    NamedValues unused;
    FieldWriter fields{unused};
    const AutoParts parts = parse_any(line, fields);
    const std::string names =
        std::string{parts.syslog ? ", syslog" : ""} + (parts.pairs ? ", logfmt" : "") + (parts.json ? ", json" : "");
    return names.empty() ? names : names.substr(2);
  }

  [[nodiscard]] std::optional<std::string_view> time_in(std::string_view line) const override {
    const bool may_be_audit = line.starts_with("type=") || line.starts_with("node=");
    const std::optional<AuditLine> audit = may_be_audit ? audit_line(line) : std::nullopt;
    return audit ? std::optional{audit->time} : std::nullopt;
  }

  [[nodiscard]] bool is_verbatim(std::string_view field) const override { return syslog_parser()->is_verbatim(field); }
  [[nodiscard]] std::string_view name() const override { return "auto"; }
  [[nodiscard]] FieldCatalogue catalogue() const override { return {.names = syslog_parser()->catalogue().names}; }
};

}  // namespace

const ParserPtr& auto_parser() {
  static const ParserPtr parser = std::make_shared<AutoParser>();
  return parser;
}

ParserPtr read_auto(const settings::Value& /*value*/) { return auto_parser(); }

}  // namespace logtrip::parse
