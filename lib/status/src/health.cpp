#include "status/health.hpp"

#include <fmt/core.h>

namespace logtrip::status {

std::vector<std::string> faults_of(const Snapshot& snapshot) {
  std::vector<std::string> faults;
  if (snapshot.state_fault) {
    faults.push_back("the state cannot be saved: " + *snapshot.state_fault);
  }
  for (const Sink& sink : snapshot.sinks) {
    if (sink.failing_since && snapshot.time - *sink.failing_since >= tolerated_sink_failure) {
      const Duration time = std::chrono::floor<std::chrono::minutes>(snapshot.time - *sink.failing_since);
      faults.push_back(fmt::format(R"(the sink "{}" has failed for {}: {})", sink.name, format_duration(time),
                                   sink.last_error.value_or("it does not answer")));
    }
  }
  for (const Problem& problem : snapshot.inputs.problems) {
    faults.push_back(fmt::format("cannot read {}: {}", problem.path, problem.reason));
  }
  return faults;
}

}  // namespace logtrip::status
