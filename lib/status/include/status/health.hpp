// The one verdict behind `logtrip status`, /healthz, the page, the metrics, the health alerts and the ping.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "status/snapshot.hpp"

namespace logtrip::status {

// A receiver that restarts is no reason to wake anybody.
inline constexpr Duration tolerated_sink_failure = std::chrono::minutes{5};

// One thing that keeps lines from becoming delivered alerts. It is the same fault for as long as its reason and its
// subject are the same.
struct Fault {
  // The numbers are stored.
  enum class Reason : std::uint8_t { state, sink, unreadable, missing };

  Reason reason = Reason::state;
  std::string subject;  // the sink, the path or the source; nothing for the state
  std::string sentence;
};

// None means healthy.
[[nodiscard]] std::vector<Fault> faults_of(const Snapshot& snapshot);

}  // namespace logtrip::status
