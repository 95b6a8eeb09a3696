#include "searched_record.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "wording.hpp"

namespace logtrip::rules {
namespace {

using MatchKind = Match::Kind;

bool term_before(const match::Occurrence& found, search::TermId term) { return found.pattern < term; }

}  // namespace

void SearchedRecord::search(const decode::Record& record) {
  text_ = record.text;
  terms_.search(text_, findings_);
  found_ = findings_.terms();
  occurrences_ = findings_.occurrences();
  if (record.overflow != nullptr) {
    const search::Findings& whole = record.overflow->findings();
    std::erase_if(found_, [&](search::TermId term) { return terms_.terms()[term].kind == search::TermKind::literal; });
    found_.insert(found_.end(), whole.terms().begin(), whole.terms().end());
    occurrences_ = whole.occurrences();
  }
  std::sort(found_.begin(), found_.end());
  std::sort(occurrences_.begin(), occurrences_.end(),
            [](const match::Occurrence& one, const match::Occurrence& two) { return one.pattern < two.pattern; });
}

std::span<const search::TermId> SearchedRecord::found_in(const Expression& leaf) const {
  const auto first = std::lower_bound(found_.begin(), found_.end(), leaf.first_term);
  return {first, std::lower_bound(first, found_.end(), leaf.end_term)};
}

bool SearchedRecord::holds(const Expression& expression) const {
  const auto child_holds = [&](const Expression& child) { return holds(child); };
  const auto any_matches = [&](std::span<const search::TermId> regexes) {
    return std::any_of(regexes.begin(), regexes.end(),
                       [&](search::TermId term) { return terms_.regex(term).matches(text_); });
  };
  switch (expression.kind) {
    case MatchKind::literals: return !found_in(expression).empty();
    case MatchKind::regexes: return any_matches(found_in(expression)) || any_matches(expression.sleepless_terms);
    case MatchKind::all: return std::all_of(expression.children.begin(), expression.children.end(), child_holds);
    case MatchKind::any: return std::any_of(expression.children.begin(), expression.children.end(), child_holds);
    default: return !holds(expression.children.at(0));
  }
}

void SearchedRecord::find_spans(const Expression& expression, MatchSpans& spans) const {
  collect(expression, spans);
  std::sort(spans.occurrences.begin(), spans.occurrences.end(),
            [](const match::Occurrence& one, const match::Occurrence& two) {
              return std::tie(one.start, two.end, one.pattern) < std::tie(two.start, one.end, two.pattern);
            });
}

void SearchedRecord::collect(const Expression& expression, MatchSpans& spans) const {
  if (expression.kind == MatchKind::literals) {
    const auto first = std::lower_bound(occurrences_.begin(), occurrences_.end(), expression.first_term, term_before);
    const auto end = std::lower_bound(first, occurrences_.end(), expression.end_term, term_before);
    spans.occurrences.insert(spans.occurrences.end(), first, end);
  } else if (expression.kind == MatchKind::regexes) {
    for (const search::TermId term : found_in(expression)) {
      collect_regex(term, spans);
    }
    for (const search::TermId term : expression.sleepless_terms) {
      collect_regex(term, spans);
    }
  } else if (expression.kind != MatchKind::negation) {
    for (const Expression& child : expression.children) {
      // A leaf that does not hold adds nothing anyway.
      if (child.children.empty() || holds(child)) {
        collect(child, spans);
      }
    }
  }
}

void SearchedRecord::collect_regex(search::TermId term, MatchSpans& spans) const {
  const search::Regex& regex = terms_.regex(term);
  const std::optional<search::Captures> found = regex.capture(text_);
  if (!found) {
    return;
  }
  spans.occurrences.push_back({term, found->whole.begin, found->whole.end});
  for (std::size_t index = 0; index < found->groups.size(); ++index) {
    if (const std::optional<TextSpan>& group = found->groups[index]) {
      spans.groups.push_back({regex.group_names()[index], *group});
    }
  }
}

std::string SearchedRecord::reason(const Expression& expression) const {
  const bool outcome = holds(expression);
  if (!expression.children.empty()) {
    std::vector<std::string> reasons;
    for (const Expression& child : expression.children) {
      if (expression.kind == MatchKind::negation || holds(child) == outcome) {
        reasons.push_back(reason(child));
      }
    }
    return expression.kind == MatchKind::negation ? fmt::format("not ({})", reasons.at(0))
                                                  : fmt::format("{}", fmt::join(reasons, "; "));
  }
  if (outcome) {
    MatchSpans spans;
    find_spans(expression, spans);
    const match::Occurrence& first = spans.occurrences.at(0);
    return fmt::format("found {} at byte {}", quoted(terms_.terms()[first.pattern].text), first.start);
  }
  std::vector<std::string_view> patterns;
  for (search::TermId term = expression.first_term; term < expression.end_term; ++term) {
    patterns.emplace_back(terms_.terms()[term].text);
  }
  return (expression.kind == MatchKind::regexes ? "no match for " : "did not find ") + one_of(patterns);
}

}  // namespace logtrip::rules
