// The one verdict behind `logtrip status`, /healthz and the page.
#pragma once

#include <string>
#include <vector>

#include "status/snapshot.hpp"

namespace logtrip::status {

// A receiver that restarts is no reason to wake anybody.
inline constexpr Duration tolerated_sink_failure = std::chrono::minutes{5};

// One sentence for each thing that keeps lines from becoming delivered alerts. None means healthy.
[[nodiscard]] std::vector<std::string> faults_of(const Snapshot& snapshot);

}  // namespace logtrip::status
