// Hides what a rule's `redact` regexes match in a text, and in values that were taken from it.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "search/regex.hpp"

namespace logtrip::rules {

[[nodiscard]] std::string redact(std::span<const search::Regex> regexes, std::string_view text);

// A regex such as 'token=\S+' does not match the field's value alone, so values are hidden by their place in the text.
class Redaction {
 public:
  Redaction(std::span<const search::Regex> regexes, std::string_view text);

  [[nodiscard]] bool hides_anything() const { return !hidden_.empty(); }
  // This part of the text, with its secrets replaced.
  [[nodiscard]] std::string part(TextSpan span) const;
  // The value of a JSON or logfmt key of the text.
  [[nodiscard]] std::string line_field(std::string_view name, std::string_view value) const;

 private:
  std::string_view text_;
  std::vector<TextSpan> hidden_;  // sorted and disjoint
};

}  // namespace logtrip::rules
