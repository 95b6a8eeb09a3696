// A parser finds the fields in a record's text.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/text.hpp"

namespace logtrip::settings {
class Value;
}

namespace logtrip::parse {

// Further keys of a line, and deeper ones, are not fields.
inline constexpr std::size_t max_fields = 4096;
inline constexpr std::size_t max_field_depth = 16;

// Takes a parser's results. Parsers hand over views and cannot read them back, so what is kept, and how, is decided
// here alone.
class FieldWriter {
 public:
  explicit FieldWriter(NamedValues& values) : values_(values) {}

  // A parser stops once nothing more is wanted.
  [[nodiscard]] bool wants_more() const { return values_.size() < max_fields; }
  // The views need only last for the call.
  void add(std::string_view name, std::string_view value) { values_.emplace_back(name, value); }

  // The position of the next field, to fill in its value later or to take back all from there on.
  [[nodiscard]] std::size_t mark() const { return values_.size(); }
  void fill_in(std::size_t mark, std::string_view value) { values_[mark].second = value; }
  void roll_back(std::size_t mark) { values_.resize(mark); }

 private:
  NamedValues& values_;
};

// What a parser learnt of a text besides its fields.
struct Parsed {
  bool fits = false;  // if not, no field was added
};

// The names that a parser's fields can have.
struct FieldCatalogue {
  std::vector<std::string> names;
  bool is_open = true;  // a line may bring any other name
};

// Immutable, so one serves every file and thread of a source.
class Parser {
 public:
  virtual ~Parser() = default;
  virtual Parsed parse(std::string_view text, FieldWriter& fields) const = 0;

  // A journal entry, whose syslog header is known already.
  virtual Parsed parse_entry(std::string_view text, std::string_view message, FieldWriter& fields) const;
  // As parse() would say, for less work. Only JSON is judged by its ends alone.
  [[nodiscard]] virtual bool fits(std::string_view text) const;
  // For `explain`: the parsers that the text fits, with commas between them.
  [[nodiscard]] virtual std::string read_by(std::string_view text) const;
  // As `parse` spells it.
  [[nodiscard]] virtual std::string_view name() const { return {}; }
  [[nodiscard]] virtual FieldCatalogue catalogue() const { return {}; }
  // Whether each value of that field stands in the text byte for byte.
  [[nodiscard]] virtual bool is_verbatim(std::string_view /*field*/) const { return false; }

  // Nothing if the parser does not know where the time stands. Empty if it does, but this text has none there.
  [[nodiscard]] virtual std::optional<std::string_view> time_in(std::string_view /*text*/) const { return {}; }
  // Whether the lines of an audit event make one record.
  [[nodiscard]] virtual bool joins_audit_events() const { return false; }
};

using ParserPtr = std::shared_ptr<const Parser>;

// The value of a source's `parse`.
[[nodiscard]] ParserPtr read_parser(const settings::Value& value);

// The `syslog.*` fields of a journal entry, and then the parser's. No value of the first kind is verbatim.
Parsed parse_journal_entry(const Parser& parser, std::string_view text, const NamedValues& entry, FieldWriter& fields);

// Why a text that looks like JSON has no fields, or else empty.
[[nodiscard]] std::string_view json_misfit_cause(std::string_view text);

[[nodiscard]] const ParserPtr& auto_parser();
[[nodiscard]] const ParserPtr& json_parser();
[[nodiscard]] const ParserPtr& logfmt_parser();

}  // namespace logtrip::parse
