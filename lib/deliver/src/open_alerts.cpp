#include "open_alerts.hpp"

#include <algorithm>
#include <utility>

#include "alert/render.hpp"
#include "core/log.hpp"

namespace logtrip::deliver {

void OpenAlerts::open(const alert::Alert& alert, std::string_view json, TimePoint now) {
  if (entries_.empty()) {
    due_ = now + period;
  }
  add({alert.incident, now, {alert.rule, alert.severity, alert.kind, std::string{json}}});
  while (json_size_ > max_json_size) {
    forget_oldest();
  }
}

alert::Alert OpenAlerts::close(alert::Alert resolved) {
  if (const auto found = by_incident_.find(resolved.incident); found != by_incident_.end()) {
    alert::Alert opening = alert::from_json(found->second->alert.json);
    resolved.severity = opening.severity;
    resolved.key = std::move(opening.key);
    resolved.labels = std::move(opening.labels);
    erase(found->second);
  }
  return resolved;
}

bool OpenAlerts::remind(Outbox& outbox, TimePoint now) {
  due_ = std::min(due_, now + period);  // the clock may have been set back
  if (next_round(outbox).value_or(TimePoint::max()) > now) {
    return false;
  }
  while (!entries_.empty() && now - entries_.front().opened > max_age) {
    forget_oldest();
  }
  for (const Entry& entry : entries_) {
    outbox.push_reminder(entry.alert);
  }
  round_end_ = outbox.end();
  due_ = now + period;
  warned_ = false;
  return true;
}

bool OpenAlerts::keep_only(const std::set<std::string>& rules) {
  const std::size_t before = entries_.size();
  for (auto entry = entries_.begin(); entry != entries_.end();) {
    entry = rules.contains(entry->alert.rule) ? std::next(entry) : erase(entry);
  }
  return entries_.size() != before;
}

std::optional<TimePoint> OpenAlerts::next_round(const Outbox& outbox) const {
  return entries_.empty() || outbox.head() < round_end_ ? std::nullopt : std::optional{due_};
}

void OpenAlerts::add(Entry entry) {
  if (const auto earlier = by_incident_.find(entry.incident); earlier != by_incident_.end()) {
    erase(earlier->second);
  }
  json_size_ += entry.alert.json.size();
  const auto added = entries_.insert(entries_.end(), std::move(entry));
  by_incident_.emplace(added->incident, added);
}

OpenAlerts::Entries::iterator OpenAlerts::erase(Entries::iterator entry) {
  json_size_ -= entry->alert.json.size();
  by_incident_.erase(entry->incident);
  return entries_.erase(entry);
}

void OpenAlerts::forget_oldest() {
  if (!std::exchange(warned_, true)) {
    log::warning("sink \"" + sink_ + "\": open alerts are too many or too old, so the oldest (of rule \"" +
                 entries_.front().alert.rule + "\") are no longer repeated, and will end at the receiver");
  }
  erase(entries_.begin());
}

void OpenAlerts::restore(Unpacker& record, const Outbox& outbox) {
  for (std::uint64_t left = record.number(); left > 0; --left) {
    const TimePoint opened = record.time();
    std::string json = record.text();
    const alert::Alert alert = alert::from_json(json);
    add({alert.incident, opened, {alert.rule, alert.severity, alert.kind, std::move(json)}});
  }
  round_end_ = outbox.end();
}

void OpenAlerts::save(Packer& record) const {
  record.number(entries_.size());
  for (const Entry& entry : entries_) {
    record.time(entry.opened).text(entry.alert.json);
  }
}

}  // namespace logtrip::deliver
