// A record that a rule took. It owns all that an alert will need, already redacted, so it can wait and be stored.
#pragma once

#include <cstdint>
#include <string>

#include "alert/alert.hpp"
#include "rules/verdict.hpp"

namespace logtrip::rules {

// A rule's position in its RuleSet.
using RuleId = std::uint32_t;

struct Evidence {
  alert::Alert draft;  // the members that come from the record
  NamedValues values;  // for the placeholders of the rule's message
};

struct Hit {
  RuleId rule = 0;
  Role role = Role::trigger;
  // Hashes of the values before redaction, so that two secrets stay two keys and neither is stored.
  std::uint64_t key = 0;
  std::uint64_t distinct = 0;
  std::uint64_t repeats = 1;
  Evidence evidence;
};

}  // namespace logtrip::rules
