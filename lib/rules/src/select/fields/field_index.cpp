#include "field_index.hpp"

#include <algorithm>
#include <utility>

#include "core/utf8.hpp"
#include "search/caseless.hpp"

namespace logtrip::rules {
namespace {

// A longer list is an index of its own, and not worth a second copy.
constexpr std::size_t max_indexed_texts = 1024;

Requirement requirement_of_regexes(const ConditionSettings& condition) {
  Requirement requirement{.kind = Requirement::Kind::part, .ignore_case = true};
  for (const std::string& text : condition.texts) {
    const search::Regex regex{text, {.ignore_case = condition.ignore_case}};
    if (regex.required_literals().empty()) {
      return {};
    }
    requirement.texts.insert(requirement.texts.end(), regex.required_literals().begin(),
                             regex.required_literals().end());
  }
  return requirement;
}

std::string_view longest_without_wildcards(std::string_view glob) {
  std::string_view longest;
  while (!glob.empty()) {
    const std::string_view part = glob.substr(0, glob.find_first_of("*?\\"));
    longest = part.size() > longest.size() ? part : longest;
    glob.remove_prefix(std::min(part.size() + 1, glob.size()));
  }
  return longest;
}

Requirement requirement_of_parts(const ConditionSettings& condition) {
  constexpr std::size_t max_part_size = 64;
  Requirement requirement{.kind = Requirement::Kind::part, .ignore_case = condition.ignore_case};
  for (const std::string& text : condition.texts) {
    const std::string_view part =
        condition.kind == ConditionSettings::Kind::glob ? longest_without_wildcards(text) : std::string_view{text};
    if (part.empty()) {
      return {};
    }
    requirement.texts.emplace_back(utf8::truncate(part, max_part_size));
  }
  return requirement;
}

// As parse_number(), and quicker for the short integers that most values are.
std::optional<double> number_in(std::string_view text) {
  constexpr std::size_t max_exact_digits = 15;
  std::uint64_t whole = 0;
  std::size_t size = 0;
  for (; size < std::min(text.size(), max_exact_digits) && is_digit(text[size]); ++size) {
    whole = whole * 10 + static_cast<std::uint64_t>(text[size] - '0');
  }
  return size > 0 && size == text.size() ? std::optional{static_cast<double>(whole)} : parse_number(text);
}

}  // namespace

Requirement requirement_of(const ConditionSettings& condition) {
  using Test = ConditionSettings::Kind;
  if (condition.texts.size() > max_indexed_texts) {
    return {};
  }
  Requirement best;
  switch (condition.kind) {
    case Test::equals: return {Requirement::Kind::one_of, condition.texts, condition.ignore_case};
    case Test::contains:
    case Test::starts_with:
    case Test::ends_with:
    case Test::glob: return requirement_of_parts(condition);
    case Test::regex: return requirement_of_regexes(condition);
    case Test::gt:
    case Test::gte: return {.kind = Requirement::Kind::at_least, .bound = condition.number.nearest};
    case Test::lt:
    case Test::lte: return {.kind = Requirement::Kind::at_most, .bound = condition.number.nearest};
    case Test::all:
      for (const ConditionSettings& child : condition.children) {
        if (Requirement each = requirement_of(child); each.kind < best.kind) {
          best = std::move(each);
        }
      }
      return best;
    default: return best;
  }
}

std::size_t FieldIndex::outline_of(std::string_view text) {
  const auto byte = [](char each) { return std::size_t{static_cast<unsigned char>(each)}; };
  return text.empty() ? 0 : (text.size() * 251 + byte(text.front()) * 17 + byte(text.back())) % outline_count;
}

void FieldIndex::add(LeafId leaf, const Requirement& requirement) {
  switch (requirement.kind) {
    case Requirement::Kind::one_of:
      for (const std::string& text : requirement.texts) {
        (requirement.ignore_case ? caseless_[search::caseless(text)] : exact_[text]).push_back(leaf);
        if (!requirement.ignore_case) {
          exact_outlines_.set(outline_of(text));
        }
      }
      break;
    case Requirement::Kind::part:
      for (const std::string& text : requirement.texts) {
        parts_.push_back({.text = text, .options = {.ignore_case = requirement.ignore_case}});
        leaf_of_part_.push_back(leaf);
      }
      break;
    case Requirement::Kind::at_least: lower_bounds_.emplace_back(requirement.bound, leaf); break;
    case Requirement::Kind::at_most: upper_bounds_.emplace_back(requirement.bound, leaf); break;
    case Requirement::Kind::unknown: unindexed_.push_back(leaf); break;
  }
}

void FieldIndex::finish() {
  std::sort(lower_bounds_.begin(), lower_bounds_.end());
  std::sort(upper_bounds_.rbegin(), upper_bounds_.rend());
  // Starting the automata on a short value costs more than looking for one or two parts.
  constexpr std::size_t few_parts = 2;
  if (parts_.size() > few_parts ||
      std::ranges::any_of(parts_, [](const auto& part) { return part.options.ignore_case; })) {
    part_set_.emplace(std::exchange(parts_, {}));
  }
}

void FieldIndex::find_candidates(std::string_view value, search::Findings& scratch, std::vector<LeafId>& leaves) const {
  const auto look_up = [&](const ByText& table, std::string_view text) {
    if (const auto found = table.find(text); found != table.end()) {
      leaves.insert(leaves.end(), found->second.begin(), found->second.end());
    }
  };
  if (!exact_.empty() && exact_outlines_[outline_of(value)]) {
    look_up(exact_, value);
  }
  if (!caseless_.empty()) {
    look_up(caseless_, search::caseless(value));
  }
  for (std::size_t part = 0; part < parts_.size(); ++part) {
    if (value.find(parts_[part].text) != std::string_view::npos) {
      leaves.push_back(leaf_of_part_[part]);
    }
  }
  if (part_set_) {
    part_set_->search(value, scratch);
    for (const search::TermId part : scratch.terms()) {
      leaves.push_back(leaf_of_part_[part]);
    }
  }
  if (lower_bounds_.empty() && upper_bounds_.empty()) {
    return;
  }
  // Bounds count as met when equal, so neither `gt` nor the rounding of a long integer can lose a leaf.
  if (const std::optional<double> number = number_in(value)) {
    for (auto bound = lower_bounds_.begin(); bound != lower_bounds_.end() && bound->first <= *number; ++bound) {
      leaves.push_back(bound->second);
    }
    for (auto bound = upper_bounds_.begin(); bound != upper_bounds_.end() && bound->first >= *number; ++bound) {
      leaves.push_back(bound->second);
    }
  }
}

}  // namespace logtrip::rules
