// A rule's `match`, `unless` and `where`, compiled against the term set that all rules share.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "condition.hpp"
#include "rules/hit.hpp"
#include "rules/settings.hpp"
#include "search/term_set.hpp"

namespace logtrip::rules {

// Terms are numbered in the order written, so each expression owns one range of them.
struct Expression {
  Match::Kind kind = Match::Kind::literals;
  search::TermId first_term = 0;
  search::TermId end_term = 0;
  std::vector<search::TermId> sleepless_terms;  // regexes that require no literal
  std::vector<Expression> children;
};

struct FieldCheck {
  std::string field;
  Condition condition;
};

struct Selector {
  RuleId rule = 0;
  Role role = Role::trigger;
  std::optional<Expression> match;
  std::optional<Expression> unless;
  std::vector<FieldCheck> where;
  std::vector<std::string> sources;
  bool sleepless = false;  // it may hold in a record that has none of its waking terms
};

// Appends the selector's terms. Only those of which one must occur are marked as waking.
[[nodiscard]] Selector compile_selector(const SelectorSettings& selector, std::vector<search::Term>& terms);
// Fills in what is known only once the regexes are compiled.
void find_sleepless(Selector& selector, const search::TermSet& terms);

}  // namespace logtrip::rules
