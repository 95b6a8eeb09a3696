// Literals and regexes, written in place or kept in list files.
#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "search/regex.hpp"
#include "settings/value.hpp"

namespace logtrip::settings {

using FieldNames = std::set<std::string, std::less<>>;

[[nodiscard]] std::optional<std::string> read_literal(const Value& value);
[[nodiscard]] std::vector<std::string> read_literals(const Value& value);
[[nodiscard]] std::vector<std::string> read_literal_files(const Value& paths);

// Regexes are compiled here only to check them. The names of their groups are added to `groups`, if it is given.
struct RegexUse {
  search::PatternOptions options;
  FieldNames* groups = nullptr;
  bool may_match_everything = false;  // it is there to capture or to replace, not to select
};

[[nodiscard]] std::optional<std::string> read_regex(const Value& value, const RegexUse& use);
[[nodiscard]] std::vector<std::string> read_regexes(const Value& value, const RegexUse& use);
[[nodiscard]] std::vector<std::string> read_regex_files(const Value& paths, const RegexUse& use);
[[nodiscard]] std::vector<std::string> read_redactions(const Value& value);

// [ERROR] is a list that holds ERROR, but may have been meant with its brackets.
void warn_of_lost_brackets(const Value& value);

}  // namespace logtrip::settings
