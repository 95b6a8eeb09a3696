// One file's hits, from when they are found until the rules have had them, and the marks that make that happen once.
//
// Hits wait for the lines of their context, and for other files to be read as far in time.
#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "progress.hpp"
#include "rules/rule_set.hpp"

namespace logtrip::engine {

struct PendingRecord {
  std::vector<rules::Hit> hits;
  TimePoint time;
  std::optional<TimePoint> clock;  // the file's; unknown until it has shown a stamp
  decode::Position resume;         // where reading must start to find these hits again
  decode::ChannelMarks seen{};     // the records up to this one
  std::size_t lines_wanted = 0;    // for its context
  SteadyTime found;
};

class HitQueue {
 public:
  using Receiver = std::function<void(rules::Hit&&, const PendingRecord&)>;

  explicit HitQueue(const DoneMarks& done) : restored_(done), done_(done) {}

  // Removes the hits that were dealt with before a restart.
  void drop_repeats(const decode::Record& record, const rules::RuleSet& rules, std::vector<rules::Hit>& hits) const;
  // `whole_record` is null for a line that has no end yet.
  void push(PendingRecord pending, const decode::Record* whole_record);
  void note_seen(const decode::Record& record) { seen_.at(static_cast<std::size_t>(record.channel)) = record.end; }

  // Gives a line to the hits that want context after them.
  void add_context(std::string_view text, const rules::RuleSet& rules);
  // Those that were found by this time wait no longer.
  void give_up_context(SteadyTime found_by);
  [[nodiscard]] std::optional<SteadyTime> wanting_context_since() const;

  [[nodiscard]] bool empty() const { return records_.empty(); }
  // A measure of its memory: hits, and the records that hold them.
  [[nodiscard]] std::size_t size() const { return hit_count_ + records_.size(); }
  [[nodiscard]] const PendingRecord& front() const { return records_.front(); }
  void deliver_front(const rules::RuleSet& rules, const Receiver& receiver);
  // Lets the hits of rules that ignore time overtake the others.
  void deliver_plain(const rules::RuleSet& rules, const Receiver& receiver);

  // After a reload. The hits of rules that are gone are dropped.
  void renumber(std::span<const std::optional<rules::RuleId>> successors);

  [[nodiscard]] DoneMarks marks(std::uint64_t resume_offset) const;

 private:
  void deliver(rules::Hit&& hit, const PendingRecord& record, const rules::RuleSet& rules, const Receiver& receiver);

  DoneMarks restored_;
  DoneMarks done_;
  decode::ChannelMarks seen_{};
  std::deque<PendingRecord> records_;  // Pipeline::appetite() bounds it
  std::size_t overtaken_ = 0;          // the first records, whose plain hits are gone
  std::size_t hit_count_ = 0;
};

}  // namespace logtrip::engine
