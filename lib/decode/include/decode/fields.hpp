// The fields of a JSON or logfmt record, parsed when the first one is asked for.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "core/text.hpp"
#include "decode/record.hpp"

namespace logtrip::decode {

// Further keys of a line, and deeper ones, are not fields.
inline constexpr std::size_t max_fields = 4096;
inline constexpr std::size_t max_field_depth = 16;

// Appends the key=value pairs of a line. Words that are no such pair are passed over.
void read_logfmt(std::string_view line, NamedValues& values);

class LineFields {
 public:
  // The record must outlive this.
  explicit LineFields(const Record& record) : record_(record) {}

  // The first of that name, or null.
  [[nodiscard]] const std::string* find(std::string_view name) { return find_value(all(), name); }

  [[nodiscard]] const NamedValues& all();

 private:
  const Record& record_;
  bool parsed_ = false;
  NamedValues values_;
};

}  // namespace logtrip::decode
