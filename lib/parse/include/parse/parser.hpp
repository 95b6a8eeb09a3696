// A parser finds the fields in a record's text.
#pragma once

#include <cstddef>
#include <memory>
#include <string_view>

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

// Immutable, so one serves every file and thread of a source.
class Parser {
 public:
  virtual ~Parser() = default;
  virtual Parsed parse(std::string_view text, FieldWriter& fields) const = 0;
};

using ParserPtr = std::shared_ptr<const Parser>;

// The value of a source's `parse`.
[[nodiscard]] ParserPtr read_parser(const settings::Value& value);

[[nodiscard]] const ParserPtr& auto_parser();
[[nodiscard]] const ParserPtr& json_parser();
[[nodiscard]] const ParserPtr& logfmt_parser();

}  // namespace logtrip::parse
