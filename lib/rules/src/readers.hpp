// The readers of a rule's parts.
#pragma once

#include "rules/reader.hpp"

namespace logtrip::rules {

using namespace settings;

// `groups` gets the names of the regexes' groups.
[[nodiscard]] Match read_match(const Value& value, FieldNames& groups);
[[nodiscard]] std::vector<FieldTest> read_where(const Value& value, bool ignore_case);
[[nodiscard]] RuleTest read_rule_test(const Value& value, const Names& sources);

}  // namespace logtrip::rules
