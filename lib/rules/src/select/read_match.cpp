// `match` and `unless`.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "core/text.hpp"
#include "readers.hpp"
#include "settings/section.hpp"

namespace logtrip::rules {
namespace {

using MatchKind = Match::Kind;

Match read_expression(const Value& value, const RegexUse& use);

Match leaf(MatchKind kind, std::vector<std::string> patterns, const RegexUse& use) {
  return {
      .kind = kind, .patterns = std::move(patterns), .ignore_case = use.options.ignore_case, .word = use.options.word};
}

Match branch(MatchKind kind, std::vector<Match> children) {
  if (children.size() == 1) {
    return std::move(children.front());
  }
  return {.kind = kind, .children = std::move(children)};
}

// Only signs that log text hardly ever holds. A "|" counts between bare words, and not between spaced columns.
bool looks_like_regex(std::string_view literal) {
  const auto has = [&](std::string_view sign) { return literal.find(sign) != std::string_view::npos; };
  const bool alternatives =
      has("|") && !literal.starts_with('|') && !literal.ends_with('|') &&
      std::all_of(literal.begin(), literal.end(), [](char c) { return is_word_byte(c) || c == '|'; });
  return alternatives || has(".*") || has(R"(\d+)") || has(R"(\w+)") || has(R"(\S+)") || has(R"(\s+)");
}

// The plain strings of a list share one node, however many there are.
Match read_any(const Value& value, const RegexUse& use) {
  warn_of_lost_brackets(value);
  std::vector<std::string> literals;
  std::vector<Match> children;
  for (const Value& item : value.nonempty_items()) {
    if (item.is_map() || item.is_list()) {
      children.push_back(read_expression(item, use));
    } else {
      literals.push_back(read_literal(item).value_or(""));
      if (looks_like_regex(literals.back())) {
        item.warn(fmt::format(
            "{} is matched as plain text; write {{regex: ...}}, or {{contains: ...}} if that is meant", item.shown()));
      }
    }
  }
  if (!literals.empty()) {
    children.insert(children.begin(), leaf(MatchKind::literals, std::move(literals), use));
  }
  return branch(MatchKind::any, std::move(children));
}

Match read_all(const Value& value, const RegexUse& use) {
  std::vector<Match> children;
  for (const Value& item : value.nonempty_items()) {
    children.push_back(read_expression(item, use));
  }
  return branch(MatchKind::all, std::move(children));
}

Match read_not(const Value& value, const RegexUse& use) {
  Match negation{.kind = MatchKind::negation};
  negation.children.push_back(read_expression(value, use));
  return negation;
}

Match read_fields(const Value& value, const RegexUse& use) {
  return {.kind = MatchKind::fields, .where = read_where(value, use.options.ignore_case)};
}

struct MatchOperator {
  std::string_view key;
  Match (*read)(const Value&, const RegexUse&);
};

constexpr std::array<MatchOperator, 8> match_operators{{
    {"contains",
     [](const Value& value, const RegexUse& use) { return leaf(MatchKind::literals, read_literals(value), use); }},
    {"contains_from",
     [](const Value& value, const RegexUse& use) { return leaf(MatchKind::literals, read_literal_files(value), use); }},
    {"regex",
     [](const Value& value, const RegexUse& use) { return leaf(MatchKind::regexes, read_regexes(value, use), use); }},
    {"regex_from", [](const Value& value,
                      const RegexUse& use) { return leaf(MatchKind::regexes, read_regex_files(value, use), use); }},
    {"all", read_all},
    {"any", read_any},
    {"not", read_not},
    {"where", read_fields},
}};

Match read_map(const Value& value, RegexUse use) {
  Section section{value, quote(value.key())};
  section.find("ignore_case").read(use.options.ignore_case, &Value::flag);
  section.find("word").read(use.options.word, &Value::flag);
  Match match;
  std::string_view chosen;
  std::vector<std::string_view> keys;
  for (const MatchOperator& each : match_operators) {
    keys.push_back(each.key);
    if (const Setting operand = section.find(each.key)) {
      if (!chosen.empty()) {
        operand->key_error(
            fmt::format(R"("{}" cannot stand beside "{}"; list them under "all" or "any")", each.key, chosen));
      }
      chosen = each.key;
      match = each.read(*operand, use);
    }
  }
  section.require_any(std::move(keys));
  section.finish(R"(put a pattern with ": " or braces in single quotes)");
  return match;
}

Match read_expression(const Value& value, const RegexUse& use) {
  return value.is_map() ? read_map(value, use) : read_any(value, use);
}

}  // namespace

Match read_match(const Value& value, FieldNames& groups) { return read_expression(value, {.groups = &groups}); }

}  // namespace logtrip::rules
