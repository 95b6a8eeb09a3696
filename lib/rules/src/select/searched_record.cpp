#include "searched_record.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "wording.hpp"

namespace logtrip::rules {
namespace {

bool term_before(const match::Occurrence& found, search::TermId term) { return found.pattern < term; }

}  // namespace

void SearchedRecord::search(const decode::Record& record) {
  text_ = record.text;
  captures_.clear();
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

std::span<const search::TermId> SearchedRecord::found_in(const TextLeaf& leaf) const {
  const auto first = std::lower_bound(found_.begin(), found_.end(), leaf.first_term);
  return {first, std::lower_bound(first, found_.end(), leaf.end_term)};
}

bool SearchedRecord::may_hold(const TextLeaf& leaf) const {
  return !leaf.sleepless_terms.empty() || !found_in(leaf).empty();
}

bool SearchedRecord::holds(const TextLeaf& leaf) const {
  if (leaf.kind == search::TermKind::literal) {
    return may_hold(leaf);
  }
  const auto matches = [&](search::TermId term) { return terms_.regex(term).matches(text_); };
  return std::ranges::any_of(found_in(leaf), matches) || std::ranges::any_of(leaf.sleepless_terms, matches);
}

void MatchSpans::sort() {
  std::sort(occurrences.begin(), occurrences.end(), [](const match::Occurrence& one, const match::Occurrence& two) {
    return std::tie(one.start, two.end, one.pattern) < std::tie(two.start, one.end, two.pattern);
  });
}

void SearchedRecord::collect(const TextLeaf& leaf, MatchSpans& spans) {
  if (leaf.kind == search::TermKind::literal) {
    const auto first = std::lower_bound(occurrences_.begin(), occurrences_.end(), leaf.first_term, term_before);
    const auto end = std::lower_bound(first, occurrences_.end(), leaf.end_term, term_before);
    spans.occurrences.insert(spans.occurrences.end(), first, end);
    return;
  }
  for (const search::TermId term : found_in(leaf)) {
    collect_regex(term, spans);
  }
  for (const search::TermId term : leaf.sleepless_terms) {
    collect_regex(term, spans);
  }
}

void SearchedRecord::collect_regex(search::TermId term, MatchSpans& spans) {
  const search::Regex& regex = terms_.regex(term);
  const auto [known, is_new] = captures_.try_emplace(term);
  std::optional<search::Captures>& found = known->second;
  if (is_new) {
    found = regex.capture(text_);
  }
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

std::string SearchedRecord::reason(const TextLeaf& leaf) {
  MatchSpans spans;
  collect(leaf, spans);
  spans.sort();
  if (!spans.occurrences.empty()) {
    const match::Occurrence& first = spans.occurrences.front();
    return fmt::format("found {} at byte {}", quoted(terms_.terms()[first.pattern].text), first.start);
  }
  std::vector<std::string_view> patterns;
  for (search::TermId term = leaf.first_term; term < leaf.end_term; ++term) {
    patterns.emplace_back(terms_.terms()[term].text);
  }
  return (leaf.kind == search::TermKind::regex ? "no match for " : "did not find ") + one_of(patterns);
}

}  // namespace logtrip::rules
