// The fields of a record, parsed when the first one is asked for.
#pragma once

#include <string>
#include <string_view>

#include "core/text.hpp"
#include "decode/record.hpp"
#include "parse/parser.hpp"

namespace logtrip::decode {

class LineFields {
 public:
  // Both must outlive this.
  explicit LineFields(const Record& record, const parse::Parser& parser = *parse::auto_parser())
      : record_(record), parser_(parser) {}

  // The first of that name, or null.
  [[nodiscard]] const std::string* find(std::string_view name) { return find_value(all(), name); }

  [[nodiscard]] const NamedValues& all() {
    if (!parsed_) {
      parsed_ = true;
      if (record_.wrapper_fields != nullptr) {
        values_ = *record_.wrapper_fields;
      }
      parse::FieldWriter writer{values_};
      if (record_.wrapper_fields != nullptr) {
        parse::parse_journal_entry(parser_, record_.text, *record_.wrapper_fields, writer);
      } else {
        parser_.parse(record_.text, writer);
      }
    }
    return values_;
  }

 private:
  const Record& record_;
  const parse::Parser& parser_;
  bool parsed_ = false;
  NamedValues values_;
};

}  // namespace logtrip::decode
