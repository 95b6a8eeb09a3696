#include "rules/rule_set.hpp"

#include <algorithm>
#include <array>
#include <unordered_map>

#include "core/error.hpp"
#include "core/hash.hpp"
#include "select/selector.hpp"

namespace logtrip::rules {
namespace {

void add_once(std::vector<std::string>& names, const std::string& name) {
  if (std::find(names.begin(), names.end(), name) == names.end()) {
    names.push_back(name);
  }
}

bool is_plain_literals(const Match& match) {
  using Kind = Match::Kind;
  return match.kind != Kind::regexes && match.kind != Kind::negation && !match.word &&
         std::all_of(match.children.begin(), match.children.end(), is_plain_literals);
}

// Whether more text at the end of a line could neither undo nor change the rule's alert.
bool takes_unfinished_lines(const RuleSettings& rule) {
  const SelectorSettings& selector = rule.selector;
  return selector.match && is_plain_literals(*selector.match) && !selector.unless && selector.where.empty() &&
         rule.by.empty() && rule.detectors.empty() && rule.redact.empty();
}

// Stored, so it must not change.
std::uint64_t identity_of(const RuleSettings& rule) {
  std::array<std::string, 3> slots;
  for (const auto& detector : rule.detectors) {
    const DetectorTraits traits = detector->traits();
    slots.at(static_cast<std::size_t>(traits.slot)).append(detector->name()).append(traits.variant);
  }
  std::uint64_t identity = hash_parts({rule.name, slots[0], slots[1], slots[2]});
  for (const std::string& field : rule.by) {
    identity = hash_bytes(field, identity);
  }
  return identity;
}

std::vector<std::string> named_fields(const RuleSettings& rule, const std::optional<MessageTemplate>& message) {
  std::vector<std::string> names;
  for (const FieldTest& test : rule.selector.where) {
    add_once(names, test.field);
  }
  for (const SelectorSettings& answer : rule.answers) {
    for (const FieldTest& test : answer.where) {
      add_once(names, test.field);
    }
  }
  for (const std::string& name : rule.fields) {
    add_once(names, name);
  }
  for (std::size_t index = 0; message && index < message->names().size(); ++index) {
    add_once(names, message->names()[index]);
  }
  return names;
}

void adopt_traits(const RuleSettings& given, Rule& rule) {
  if (given.detectors.size() > max_detectors) {
    throw Error{"the rule \"" + given.name + "\" chains too many kinds; write two rules"};
  }
  rule.only_cools = given.cooldown && given.detectors.empty();
  rule.memory = given.cooldown.value_or(Duration{});
  for (const auto& detector : given.detectors) {
    rule.memory = std::max(rule.memory, detector->traits().memory);
    rule.watches_silence |= detector->traits().watches_silence;
  }
}

bool has_regex(const Expression& expression) {
  return expression.kind == Match::Kind::regexes ||
         std::any_of(expression.children.begin(), expression.children.end(), has_regex);
}

}  // namespace

bool includes(const std::vector<std::string>& sources, std::string_view source) {
  return sources.empty() || std::find(sources.begin(), sources.end(), source) != sources.end();
}

std::set<std::string> resolving_rules(std::span<const RuleSettings> rules) {
  std::set<std::string> names;
  for (const RuleSettings& rule : rules) {
    if (std::ranges::any_of(rule.detectors, [](const auto& detector) { return detector->traits().opens_incidents; })) {
      names.insert(rule.name);
    }
  }
  return names;
}

RuleSet::RuleSet(std::vector<RuleSettings> rules, RuleSetOptions options) : options_(std::move(options)) {
  std::vector<search::Term> terms;
  std::unordered_map<std::string, search::Regex> redactions;  // the config's own are in every rule
  const auto add_selector = [&](SelectorSettings& selector, Role role) {
    selectors_.push_back(compile_selector(std::exchange(selector, {}), terms));
    selectors_.back().rule = static_cast<RuleId>(rules_.size());
    selectors_.back().role = role;
    selector_of_term_.resize(terms.size(), static_cast<SelectorId>(selectors_.size() - 1));
  };
  for (RuleSettings& given : rules) {
    Rule rule{.takes_unfinished_lines = takes_unfinished_lines(given), .identity = identity_of(given)};
    if (given.message) {
      rule.message.emplace(*given.message);
    }
    rule.named_fields = named_fields(given, rule.message);
    for (const std::string& regex : given.redact) {
      rule.redactions.push_back(redactions.try_emplace(regex, regex).first->second);
    }
    adopt_traits(given, rule);
    if (given.cooldown || !given.detectors.empty()) {
      rule.lane = lane_for(given);
    }
    // Answers go first, so that a record never answers itself.
    for (SelectorSettings& answer : given.answers) {
      add_selector(answer, Role::answer);
    }
    add_selector(given.selector, Role::trigger);
    for (SelectorSettings& probe : given.probes) {
      add_selector(probe, Role::probe);
    }
    given.tests.clear();
    rule.spec = std::move(given);
    rules_.push_back(std::move(rule));
  }
  for (const std::string& marker : options_.markers) {
    terms.push_back({.text = marker});
  }
  terms_ = std::make_shared<const search::TermSet>(std::move(terms), std::exchange(options_.sample, {}));
  for (Selector& selector : selectors_) {
    find_sleepless(selector, *terms_);
  }
}

RuleSet::~RuleSet() = default;

LaneId RuleSet::lane_for(const RuleSettings& rule) {
  std::vector<std::string> sources = rule.selector.sources;
  for (const SelectorSettings& answer : rule.answers) {
    if (sources.empty() || answer.sources.empty()) {
      sources.clear();
      break;
    }
    for (const std::string& source : answer.sources) {
      add_once(sources, source);
    }
  }
  std::sort(sources.begin(), sources.end());
  const auto lane = std::find(lane_sources_.begin(), lane_sources_.end(), sources) - lane_sources_.begin();
  if (static_cast<std::size_t>(lane) == lane_sources_.size()) {
    lane_sources_.push_back(std::move(sources));
  }
  return static_cast<LaneId>(lane);
}

Scope RuleSet::scope_of(std::string_view source) const {
  Scope scope;
  bool is_read = false;
  for (SelectorId id = 0; id < selectors_.size(); ++id) {
    const Selector& selector = selectors_[id];
    // A probe follows its rule's trigger, and reads what that reads.
    const bool is_probe = selector.role == Role::probe;
    is_read = is_probe ? is_read : includes(selector.sources, source);
    scope.applies.push_back(is_read && !is_probe);
    if (!is_read) {
      continue;
    }
    if (selector.sleepless && !is_probe) {
      scope.sleepless.push_back(id);
    }
    scope.needs_whole_text =
        scope.needs_whole_text || !selector.where.empty() || (selector.match && has_regex(*selector.match));
    const Context& context = rules_[selector.rule].spec.context;
    scope.context.before = std::max(scope.context.before, context.before);
    scope.context.after = std::max(scope.context.after, context.after);
  }
  for (LaneId lane = 0; lane < lane_sources_.size(); ++lane) {
    if (includes(lane_sources_[lane], source)) {
      scope.lanes.push_back(lane);
    }
  }
  return scope;
}

std::vector<std::optional<RuleId>> RuleSet::successors_of(const RuleSet& other) const {
  std::unordered_map<std::uint64_t, RuleId> by_identity;
  for (RuleId id = 0; id < rules_.size(); ++id) {
    by_identity.emplace(rules_[id].identity, id);
  }
  std::vector<std::optional<RuleId>> successors;
  for (const Rule& rule : other.rules_) {
    const auto found = by_identity.find(rule.identity);
    successors.push_back(found == by_identity.end() ? std::nullopt : std::optional{found->second});
  }
  return successors;
}

std::optional<SelectorId> RuleSet::woken_by(search::TermId term) const {
  if (term >= selector_of_term_.size() || !terms_->terms()[term].wakes) {
    return std::nullopt;
  }
  return selector_of_term_[term];
}

}  // namespace logtrip::rules
