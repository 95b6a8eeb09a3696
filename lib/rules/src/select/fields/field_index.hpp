// The tests on one field, arranged so that one look at a value finds the few that it may pass.
#pragma once

#include <bitset>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "select/selector.hpp"

namespace logtrip::rules {

// What every value has that passes a condition.
struct Requirement {
  // From the cheapest to look up.
  enum class Kind { one_of, at_least, at_most, part, unknown };

  Kind kind = Kind::unknown;
  std::vector<std::string> texts;  // one_of and part: any of them
  bool ignore_case = false;
  double bound = 0;
};

[[nodiscard]] Requirement requirement_of(const ConditionSettings& condition);

class FieldIndex {
 public:
  void add(LeafId leaf, const Requirement& requirement);
  void finish();

  // Appends each leaf that the value passes, and maybe others, but none of unindexed().
  void find_candidates(std::string_view value, search::Findings& scratch, std::vector<LeafId>& leaves) const;
  [[nodiscard]] const std::vector<LeafId>& unindexed() const { return unindexed_; }

 private:
  struct Hash : std::hash<std::string_view> {
    using is_transparent = void;
  };
  using ByText = std::unordered_map<std::string, std::vector<LeafId>, Hash, std::equal_to<>>;
  using Bounds = std::vector<std::pair<double, LeafId>>;  // the easiest to meet first

  static constexpr std::size_t outline_count = 2048;
  [[nodiscard]] static std::size_t outline_of(std::string_view text);

  std::bitset<outline_count> exact_outlines_;  // spares most values the hash
  ByText exact_;
  ByText caseless_;
  Bounds lower_bounds_;
  Bounds upper_bounds_;
  std::vector<search::Term> parts_;  // until finish(), unless they are few
  std::vector<LeafId> leaf_of_part_;
  std::optional<search::TermSet> part_set_;
  std::vector<LeafId> unindexed_;
};

}  // namespace logtrip::rules
