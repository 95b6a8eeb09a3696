// Why a rule did or did not take a record.
#pragma once

#include <cstdint>
#include <string>

#include "core/text.hpp"

namespace logtrip::rules {

// A rule with `expect` or `then` looks for two kinds of record.
enum class Role : std::uint8_t { trigger, answer };

struct Verdict {
  std::string rule;
  Role role = Role::trigger;
  bool taken = false;
  std::string clause;  // the one that decided: "sources", "match", "unless" or "where"
  std::string reason;  // such as: "panic" is not in the text
  NamedValues fields;  // the named groups, and the fields that the rule names
  NamedValues key;
};

}  // namespace logtrip::rules
