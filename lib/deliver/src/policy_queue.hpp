// Everything that one sink has saved: its outbox, and the alerts that `batch`, `limit` and `max_pending` keep out of
// it.
//
// An alert is folded when it arrives, not when its turn comes, so a storm never reaches the disk. A queued alert holds
// a place in its limit until a whole window after its delivery, so the end of an outage is no storm either.
#pragma once

#include <array>
#include <optional>
#include <string>

#include "digest.hpp"
#include "open_alerts.hpp"
#include "outbox.hpp"
#include "recent_deliveries.hpp"
#include "spec/sink.hpp"

namespace logtrip::deliver {

// Renders an alert at most once, however many sinks take it, and not at all if each of them folds it.
class LazyJson {
 public:
  explicit LazyJson(const alert::Alert& alert) : alert_(alert) {}
  [[nodiscard]] std::string_view get();

 private:
  const alert::Alert& alert_;
  std::string json_;
};

// Times are wall-clock times, because they must mean something after a restart.
class PolicyQueue {
 public:
  PolicyQueue(state::Store& store, const std::string& sink, std::string host);

  void configure(const spec::Sink& sink, bool needs_reminders);
  void offer(const alert::Alert& alert, LazyJson& json, TimePoint now);

  // Queues the digests that are due.
  void release_digests(TimePoint now);
  [[nodiscard]] std::optional<TimePoint> next_digest() const;

  // Queues the open alerts again, if that is due.
  void release_reminders(TimePoint now);
  [[nodiscard]] std::optional<TimePoint> next_reminders() const { return open_.next_round(outbox_); }
  void keep_open_only(const std::set<std::string>& rules);

  // These throw as Outbox::front does.
  [[nodiscard]] Window front() { return outbox_.front(); }
  std::uint64_t drop_excess();

  void pop_delivered(std::size_t count, TimePoint now);
  void pop_refused();

  // Queues word of what drop_excess() dropped, once there is ample room for it.
  void report_losses(TimePoint now);

  // Where a file sink stands in its file. It is saved with the acknowledgements that it belongs to.
  [[nodiscard]] const std::string& position() const { return position_; }
  void set_position(const std::string& position);

  [[nodiscard]] const Outbox& outbox() const { return outbox_; }
  [[nodiscard]] std::uint64_t folded() const;
  std::uint64_t forget_committed();

  void restore(std::string_view record);
  [[nodiscard]] bool has_changes() const { return changed_; }
  void save(state::Transaction& transaction) const;
  void mark_saved();

 private:
  struct Allowance {
    RecentDeliveries recent;
    Digest over_limit;
  };

  Allowance& allowance_of(Severity severity) { return allowances_.at(static_cast<std::size_t>(severity)); }
  [[nodiscard]] bool has_room(Severity severity, TimePoint now);
  void release_over_limit(Severity severity, TimePoint now);
  void release_batch(TimePoint now);
  void push_watching(const alert::Alert& alert, LazyJson& json, TimePoint now);
  void push_digest(alert::Alert digest, TimePoint now);
  void count_lost(const QueuedAlert& lost);

  std::string sink_;
  std::string host_;
  std::optional<spec::Limit> limit_;
  std::optional<Duration> batch_every_;
  std::size_t max_pending_ = 0;
  bool needs_reminders_ = false;

  Outbox outbox_;
  std::string position_;
  std::array<Allowance, severity_names.size()> allowances_;
  Digest batch_;
  TimePoint batch_opened_;
  Digest lost_;
  std::uint64_t digests_made_ = 0;
  OpenAlerts open_;
  bool changed_ = false;
};

}  // namespace logtrip::deliver
