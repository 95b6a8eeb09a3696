#include "selector.hpp"

#include <algorithm>
#include <limits>

namespace logtrip::rules {
namespace {

using MatchKind = Match::Kind;

constexpr std::size_t never_matches = std::numeric_limits<std::size_t>::max();

std::size_t shortest(const std::vector<std::string>& literals) {
  std::size_t size = never_matches;
  for (const std::string& literal : literals) {
    size = std::min(size, literal.size());
  }
  return size;
}

// The length of the shortest literal that would wake the expression; 0 if it can hold without any.
std::size_t strength(const Match& match) {
  std::size_t result = match.kind == MatchKind::all || match.kind == MatchKind::negation ? 0 : never_matches;
  if (match.kind == MatchKind::literals) {
    result = shortest(match.patterns);
  } else if (match.kind == MatchKind::regexes) {
    for (const std::string& pattern : match.patterns) {
      const search::Regex regex{pattern, {.ignore_case = match.ignore_case, .word = match.word}};
      result = std::min(result, regex.required_literals().empty() ? 0 : shortest(regex.required_literals()));
    }
  } else if (match.kind != MatchKind::negation) {
    for (const Match& child : match.children) {
      result = match.kind == MatchKind::all ? std::max(result, strength(child)) : std::min(result, strength(child));
    }
  }
  return result;
}

// Of the parts of an `all`, one is enough to wake it.
const Match* strongest_child(const Match& match) {
  const Match* best = nullptr;
  std::size_t best_strength = 0;
  for (const Match& child : match.children) {
    if (const std::size_t candidate = strength(child); candidate > best_strength) {
      best = &child;
      best_strength = candidate;
    }
  }
  return best;
}

Expression compile(const Match& match, bool wakes, std::vector<search::Term>& terms) {
  Expression expression{.kind = match.kind, .first_term = static_cast<search::TermId>(terms.size())};
  for (const std::string& pattern : match.patterns) {
    terms.push_back({.text = pattern,
                     .kind = match.kind == MatchKind::regexes ? search::TermKind::regex : search::TermKind::literal,
                     .options = {.ignore_case = match.ignore_case, .word = match.word, .ascii_word = match.ascii_word},
                     .wakes = wakes});
  }
  const Match* waker = wakes && match.kind == MatchKind::all ? strongest_child(match) : nullptr;
  for (const Match& child : match.children) {
    expression.children.push_back(compile(child, match.kind == MatchKind::any ? wakes : &child == waker, terms));
  }
  expression.end_term = static_cast<search::TermId>(terms.size());
  return expression;
}

// Says whether a waking term occurs in every record in which the expression holds.
bool settle(Expression& expression, const search::TermSet& terms) {
  bool every_term_wakes = true;
  for (search::TermId term = expression.first_term; expression.children.empty() && term < expression.end_term; ++term) {
    if (expression.kind == MatchKind::regexes && terms.regex(term).required_literals().empty()) {
      expression.sleepless_terms.push_back(term);
    }
    every_term_wakes = every_term_wakes && terms.terms()[term].wakes;
  }
  std::size_t woken_children = 0;
  for (Expression& child : expression.children) {
    woken_children += settle(child, terms) ? 1U : 0U;
  }
  switch (expression.kind) {
    case MatchKind::all: return woken_children > 0;
    case MatchKind::any: return woken_children == expression.children.size();
    case MatchKind::negation: return false;
    default: return every_term_wakes && expression.sleepless_terms.empty();
  }
}

}  // namespace

Selector compile_selector(const SelectorSettings& selector, std::vector<search::Term>& terms) {
  Selector compiled{.sources = selector.sources};
  if (selector.match) {
    compiled.match = compile(*selector.match, true, terms);
  }
  if (selector.unless) {
    compiled.unless = compile(*selector.unless, false, terms);
  }
  for (const FieldTest& test : selector.where) {
    compiled.where.push_back({test.field, Condition{test.condition}});
  }
  return compiled;
}

void find_sleepless(Selector& selector, const search::TermSet& terms) {
  selector.sleepless = !selector.match || !settle(*selector.match, terms);
  if (selector.unless) {
    settle(*selector.unless, terms);
  }
}

}  // namespace logtrip::rules
