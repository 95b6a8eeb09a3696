// One entry of `where`, ready to test a field's value.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/network.hpp"
#include "rules/settings.hpp"
#include "search/term_set.hpp"

namespace logtrip::rules {

class Condition {
 public:
  explicit Condition(const ConditionSettings& condition);

  // A missing field has no value.
  [[nodiscard]] bool holds(std::optional<std::string_view> value) const;
  // Completes "the field must ...".
  [[nodiscard]] const std::string& demand() const { return demand_; }

 private:
  using Kind = ConditionSettings::Kind;

  [[nodiscard]] bool holds_for_text(std::string_view value) const;
  [[nodiscard]] bool holds_for_number(double value) const;

  Kind kind_;
  bool ignore_case_;
  double number_;
  std::vector<std::string> sorted_texts_;
  std::shared_ptr<const search::TermSet> terms_;
  std::optional<IpSet> addresses_;
  std::vector<Condition> children_;
  std::string demand_;
};

}  // namespace logtrip::rules
