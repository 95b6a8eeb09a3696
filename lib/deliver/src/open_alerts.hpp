// The alerts that have not been resolved yet, kept for a receiver that must be reminded of them.
#pragma once

#include <list>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>

#include "outbox.hpp"

namespace logtrip::deliver {

[[nodiscard]] constexpr bool stays_open(alert::Kind kind) {
  return kind == alert::Kind::absent || kind == alert::Kind::unanswered;
}

// Reminders go through the outbox, so none can overtake the alert that resolves it. A round waits until the one before
// has left the queue, so an outage holds one at most.
class OpenAlerts {
 public:
  static constexpr Duration period = std::chrono::minutes{1};
  // Past either bound the oldest are forgotten, with a warning: some answers never come.
  static constexpr std::size_t max_json_size = 4 * mebibyte;
  static constexpr Duration max_age = std::chrono::days{30};

  explicit OpenAlerts(std::string sink) : sink_(std::move(sink)) {}

  void open(const alert::Alert& alert, std::string_view json, TimePoint now);

  // Returns the alert with the severity, key and labels of the one that it closes, as the receiver knows it by those.
  [[nodiscard]] alert::Alert close(alert::Alert resolved);

  // These two return whether they changed anything.
  bool remind(Outbox& outbox, TimePoint now);
  bool keep_only(const std::set<std::string>& rules);

  [[nodiscard]] std::optional<TimePoint> next_round(const Outbox& outbox) const;

  // A round is then due as soon as the restored queue has been delivered.
  void restore(Unpacker& record, const Outbox& outbox);
  void save(Packer& record) const;

 private:
  struct Entry {
    std::string incident;
    TimePoint opened;
    QueuedAlert alert;
  };
  using Entries = std::list<Entry>;

  void add(Entry entry);
  Entries::iterator erase(Entries::iterator entry);
  void forget_oldest();

  std::string sink_;
  Entries entries_;  // oldest first
  std::unordered_map<std::string, Entries::iterator> by_incident_;
  std::size_t json_size_ = 0;
  TimePoint due_;
  std::uint64_t round_end_ = 0;  // in the outbox
  bool warned_ = false;          // since the last round
};

}  // namespace logtrip::deliver
