// Gathers what the parts of a live run know into one snapshot. Nothing is gathered until somebody asks.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "deliver/dispatcher.hpp"
#include "feed.hpp"
#include "mutes.hpp"
#include "pipeline.hpp"
#include "recent_alerts.hpp"
#include "rule_history.hpp"

namespace logtrip::engine {

class Reporter {
 public:
  struct Parts {
    Pipeline& pipeline;
    const deliver::Dispatcher& dispatcher;
    std::span<Feed* const> feeds;
    const Mutes& mutes;
  };

  // After the other parts have the same config.
  void configure(const spec::Config& config, const Parts& parts);
  // Rules and sinks take their counts with them when a reload removes them, and a total must never fall. Give this
  // what losses() said before the reload.
  void carry_over(const status::Losses& before, const Parts& parts);
  // Those of rules and sinks; the feeds keep their own.
  [[nodiscard]] status::Losses losses(const Parts& parts) const;

  void note_sent(const alert::Alert& alert);
  void note_muted(const alert::Alert& alert) { history_.note_muted(alert.rule); }

  // Costs O(files + rules).
  [[nodiscard]] status::Snapshot snapshot(const Parts& parts, TimePoint now) const;
  [[nodiscard]] std::vector<alert::Alert> recent_alerts() const { return recent_.newest_first(); }

 private:
  [[nodiscard]] std::vector<status::Source> describe_sources(const Parts& parts,
                                                             std::span<const status::File> files) const;
  [[nodiscard]] std::vector<status::Rule> describe_rules(const Parts& parts, TimePoint now) const;

  std::vector<std::string> source_names_;
  status::Losses carried_;
  RuleHistory history_;
  RecentAlerts recent_;
};

}  // namespace logtrip::engine
