#include "sink_outages.hpp"

#include <utility>

#include "core/saved_values.hpp"

namespace logtrip::engine {
namespace {

// A sink with nothing queued shows that it fails only by not opening.
constexpr Duration sink_opening_time = std::chrono::seconds{2};

}  // namespace

void SinkOutages::note(std::span<const deliver::SinkStatus> sinks) {
  std::map<std::string, Outage> outages;
  for (const deliver::SinkStatus& sink : sinks) {
    const auto known = outages_.find(sink.name);
    const bool is_inherited = known != outages_.end() && known->second.inherited && sink.delivered == 0;
    if (is_inherited && (sink.failing_since || sink.pending > 0 || clock_.steady() < started_ + sink_opening_time)) {
      outages.insert(*known);
    } else if (sink.failing_since) {
      // That of an attempt which hangs is worked out anew each time, and must not cause a commit each time.
      const bool goes_on = known != outages_.end() && !known->second.inherited &&
                           std::chrono::abs(*sink.failing_since - known->second.since) < std::chrono::seconds{1};
      outages[sink.name].since = goes_on ? known->second.since : *sink.failing_since;
    }
  }
  changed_ = changed_ || outages != outages_;
  outages_ = std::move(outages);
}

void SinkOutages::backdate(std::span<status::Sink> sinks) const {
  for (status::Sink& sink : sinks) {
    const auto known = outages_.find(sink.name);
    if (sink.failing_since && known != outages_.end() && known->second.inherited) {
      sink.failing_since = std::min(*sink.failing_since, known->second.since);
    }
  }
}

void SinkOutages::restore(Unpacker& value) {
  for (std::uint64_t left = value.number(); left > 0; --left) {
    const std::string sink = value.text();
    outages_[sink] = {.since = value.time(), .inherited = true};
  }
}

void SinkOutages::save(Packer& value) const {
  value.number(outages_.size());
  for (const auto& [sink, outage] : outages_) {
    pack_all(value, sink, outage.since);
  }
}

}  // namespace logtrip::engine
