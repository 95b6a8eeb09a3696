// What the alerts about logtrip itself say.
#pragma once

#include <cstdint>
#include <string>

#include "alert/alert.hpp"
#include "health_incidents.hpp"

namespace logtrip::engine {

// The same incident always gives the same alert, with the same id.
[[nodiscard]] alert::Alert opening_alert(const HealthIncidents::Incident& incident);
[[nodiscard]] alert::Alert resolving_alert(const HealthIncidents::Incident& incident, TimePoint now);

struct HealthOccasion {
  const std::string& host;
  TimePoint now;
  std::uint64_t serial = 0;  // tells apart the alerts of one moment
};

[[nodiscard]] alert::Alert loss_alert(const std::string& reason, std::uint64_t count, const HealthOccasion& occasion);
[[nodiscard]] alert::Alert refused_reload_alert(const std::string& cause, const HealthOccasion& occasion);

}  // namespace logtrip::engine
