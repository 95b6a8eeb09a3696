#include "status/health.hpp"

#include <fmt/core.h>

#include <set>

namespace logtrip::status {
namespace {

std::optional<std::string> trouble_of(const Sink& sink, TimePoint now) {
  if (sink.refuses) {
    return *sink.refuses == Refusal::of_logtrip ? "refuses logtrip, and its alerts stay queued"
                                                : "refuses one alert after another, and those are lost";
  }
  if (sink.failing_since && now - *sink.failing_since >= tolerated_sink_failure) {
    return "has failed for " + format_duration(std::chrono::floor<std::chrono::minutes>(now - *sink.failing_since));
  }
  return std::nullopt;
}

}  // namespace

std::vector<Fault> faults_of(const Snapshot& snapshot) {
  std::vector<Fault> faults;
  if (snapshot.state_fault) {
    faults.push_back({Fault::Reason::state, {}, "the state cannot be saved: " + *snapshot.state_fault});
  }
  for (const Sink& sink : snapshot.sinks) {
    if (const std::optional<std::string> trouble = trouble_of(sink, snapshot.time)) {
      faults.push_back({Fault::Reason::sink, sink.name,
                        fmt::format(R"(the sink "{}" {}: {})", sink.name, *trouble,
                                    sink.last_error.value_or("it does not answer"))});
    }
  }
  for (const std::string& source : snapshot.missing) {
    faults.push_back({Fault::Reason::missing, source, fmt::format(R"(no file matches the source "{}")", source)});
  }
  std::set<std::string_view> paths;  // two sources may name one
  for (const Problem& problem : snapshot.inputs.problems) {
    if (paths.insert(problem.path).second) {
      faults.push_back(
          {Fault::Reason::unreadable, problem.path, fmt::format("cannot read {}: {}", problem.path, problem.reason)});
    }
  }
  return faults;
}

}  // namespace logtrip::status
