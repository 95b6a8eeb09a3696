#include "reporter.hpp"

#include <algorithm>

namespace logtrip::engine {
namespace {

status::Sink summary_of(const deliver::SinkStatus& sink) {
  return {.name = sink.name,
          .type = sink.type,
          .pending = sink.pending,
          .delivered = sink.delivered,
          .failures = sink.failures,
          .dropped = sink.dropped.overflow + sink.dropped.refused + sink.dropped.damaged_state,
          .last_error = sink.last_error.empty() ? std::nullopt : std::optional{sink.last_error},
          .failing_since = sink.failing_since};
}

}  // namespace

void Reporter::configure(const spec::Config& config, const Parts& parts) {
  source_names_.clear();
  for (const spec::Source& source : config.sources) {
    source_names_.push_back(source.name);
  }
  history_.keep_only(parts.pipeline.plan().rules()->rules());
}

void Reporter::carry_over(const status::Losses& before, const Parts& parts) {
  status::Losses after = losses(parts);
  for (const auto& [reason, count] : before) {
    carried_[reason] += count - std::min(count, after[reason]);
  }
}

status::Losses Reporter::losses(const Parts& parts) const {
  status::Losses losses = carried_;
  losses["sink_removed"] += parts.dispatcher.dropped_with_removed_sinks();
  for (const deliver::SinkStatus& sink : parts.dispatcher.status()) {
    losses["sink_overflow"] += sink.dropped.overflow;
    losses["sink_refused"] += sink.dropped.refused;
    losses["damaged_state"] += sink.dropped.damaged_state;
  }
  std::uint64_t& keys = losses["max_keys"];
  for (rules::RuleId id = 0; id < parts.pipeline.plan().rules()->rules().size(); ++id) {
    keys += parts.pipeline.tracker().counts(id).keys_lost;
  }
  return losses;
}

void Reporter::note_sent(const alert::Alert& alert) {
  history_.note_sent(alert.rule, alert.time);
  recent_.add(alert);
}

status::Snapshot Reporter::snapshot(const Parts& parts, TimePoint now) const {
  status::Snapshot snapshot{.time = now, .inputs = {.losses = losses(parts)}};
  for (const Feed* feed : parts.feeds) {
    feed->report(snapshot.inputs);
  }
  snapshot.sources = describe_sources(parts, snapshot.inputs.files);
  snapshot.rules = describe_rules(parts, now);
  for (const deliver::SinkStatus& sink : parts.dispatcher.status()) {
    snapshot.sinks.push_back(summary_of(sink));
  }
  snapshot.mutes = parts.mutes.in_force(now);
  return snapshot;
}

std::vector<status::Source> Reporter::describe_sources(const Parts& parts, std::span<const status::File> files) const {
  std::map<std::string_view, status::Source> totals;
  for (const status::File& file : files) {
    status::Source& total = totals[file.source];
    ++total.files;
    total.lag += file.lag;
  }
  for (const auto& [name, counts] : parts.pipeline.counts()) {
    totals[name].lines = counts.lines;
    totals[name].bytes = counts.bytes;
  }
  std::vector<status::Source> in_order;
  for (const std::string& name : source_names_) {
    in_order.emplace_back(totals[name]).name = name;
  }
  return in_order;
}

std::vector<status::Rule> Reporter::describe_rules(const Parts& parts, TimePoint now) const {
  const std::vector<rules::Rule>& all = parts.pipeline.plan().rules()->rules();
  std::vector<status::Rule> described;
  described.reserve(all.size());
  for (rules::RuleId id = 0; id < all.size(); ++id) {
    const rules::RuleCounts counts = parts.pipeline.tracker().counts(id);
    described.push_back({.name = all[id].spec.name,
                         .severity = all[id].spec.severity,
                         .matches = counts.matches,
                         .alerts = counts.alerts,
                         .keys = counts.keys,
                         .muted_until = parts.mutes.covering(all[id].spec.name, now)});
    history_.describe(described.back(), now);
  }
  return described;
}

}  // namespace logtrip::engine
