// When each rule has alerted lately, by the alerts' own times. It is kept in memory only.
#pragma once

#include <map>
#include <span>
#include <string>

#include "rules/rule_set.hpp"
#include "status/snapshot.hpp"

namespace logtrip::engine {

class RuleHistory {
 public:
  void note_sent(const std::string& rule, TimePoint time);
  void note_muted(const std::string& rule) { ++rules_[rule].muted; }
  void keep_only(std::span<const rules::Rule> rules);

  // Fills in what it knows of the rule with that name.
  void describe(status::Rule& rule, TimePoint now) const;

 private:
  using Step = std::chrono::sys_time<status::HistoryStep>;

  struct Record {
    std::uint64_t muted = 0;
    std::optional<TimePoint> last_alert;
    std::map<Step, std::uint64_t> alerts;  // the latest status::history_steps that had any
  };

  std::map<std::string, Record> rules_;
};

}  // namespace logtrip::engine
