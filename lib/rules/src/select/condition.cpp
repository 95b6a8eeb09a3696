#include "condition.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "search/caseless.hpp"
#include "wording.hpp"

namespace logtrip::rules {
namespace {

std::string demand_of(const ConditionSettings& condition, const std::vector<Condition>& children) {
  using Kind = ConditionSettings::Kind;
  std::vector<std::string> parts;
  parts.reserve(children.size());
  for (const Condition& child : children) {
    parts.push_back(child.demand());
  }
  const std::vector<std::string_view> texts{condition.texts.begin(), condition.texts.end()};
  switch (condition.kind) {
    case Kind::equals: return "equal " + one_of(texts);
    case Kind::contains: return "contain " + one_of(texts);
    case Kind::regex: return "match " + one_of(texts);
    case Kind::cidr: return "be an address in the given ranges";
    case Kind::gt: return fmt::format("be a number over {}", condition.number);
    case Kind::gte: return fmt::format("be a number of at least {}", condition.number);
    case Kind::lt: return fmt::format("be a number under {}", condition.number);
    case Kind::lte: return fmt::format("be a number of at most {}", condition.number);
    case Kind::exists: return "exist";
    case Kind::negation: return "not " + parts.at(0);
    default: return fmt::format("{}", fmt::join(parts, condition.kind == Kind::all ? " and " : " or "));
  }
}

}  // namespace

Condition::Condition(const ConditionSettings& condition)
    : kind_(condition.kind),
      ignore_case_(condition.ignore_case),
      number_(condition.number),
      children_(condition.children.begin(), condition.children.end()),
      demand_(demand_of(condition, children_)) {
  if (kind_ == Kind::equals) {
    for (const std::string& text : condition.texts) {
      sorted_texts_.push_back(ignore_case_ ? search::caseless(text) : text);
    }
    std::sort(sorted_texts_.begin(), sorted_texts_.end());
  } else if (kind_ == Kind::contains || kind_ == Kind::regex) {
    const search::TermKind kind = kind_ == Kind::regex ? search::TermKind::regex : search::TermKind::literal;
    std::vector<search::Term> terms;
    terms.reserve(condition.texts.size());
    for (const std::string& text : condition.texts) {
      terms.push_back({.text = text, .kind = kind, .options = {.ignore_case = ignore_case_}});
    }
    terms_ = std::make_shared<const search::TermSet>(std::move(terms));
  } else if (kind_ == Kind::cidr) {
    addresses_.emplace(condition.ranges);
  }
}

bool Condition::holds(std::optional<std::string_view> value) const {
  const auto child_holds = [&](const Condition& child) { return child.holds(value); };
  switch (kind_) {
    case Kind::all: return std::all_of(children_.begin(), children_.end(), child_holds);
    case Kind::any: return std::any_of(children_.begin(), children_.end(), child_holds);
    case Kind::negation: return !child_holds(children_.at(0));
    default: return value && holds_for_text(*value);
  }
}

bool Condition::holds_for_text(std::string_view value) const {
  if (kind_ == Kind::exists) {
    return true;
  }
  if (kind_ == Kind::equals) {
    return ignore_case_ ? std::binary_search(sorted_texts_.begin(), sorted_texts_.end(), search::caseless(value))
                        : std::binary_search(sorted_texts_.begin(), sorted_texts_.end(), value);
  }
  if (terms_) {
    thread_local search::Findings scratch;
    return terms_->matches(value, scratch);
  }
  if (addresses_) {
    const std::optional<IpAddress> address = parse_ip(value);
    return address && addresses_->contains(*address);
  }
  const std::optional<double> number = parse_number(value);
  return number && holds_for_number(*number);
}

bool Condition::holds_for_number(double value) const {
  switch (kind_) {
    case Kind::gt: return value > number_;
    case Kind::gte: return value >= number_;
    case Kind::lt: return value < number_;
    default: return value <= number_;
  }
}

}  // namespace logtrip::rules
