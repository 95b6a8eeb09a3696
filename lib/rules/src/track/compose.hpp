// Makes an alert out of a rule and its evidence.
#pragma once

#include <cstdint>

#include "rules/rule_set.hpp"
#include "rules/timing.hpp"

namespace logtrip::rules {

struct Occasion {
  alert::Kind kind = alert::Kind::match;
  Timing timing;
  std::uint64_t key = 0;
  const Detector* detector = nullptr;  // the one that raised it, if any did
  bool opens_incident = false;
  Audience audience = Audience::everybody;
};

// All but the id, which whoever sends it gives.
[[nodiscard]] alert::Alert compose(const Rule& rule, const std::string& host, const Occasion& occasion,
                                   Evidence evidence);

}  // namespace logtrip::rules
