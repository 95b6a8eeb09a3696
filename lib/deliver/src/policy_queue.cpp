#include "policy_queue.hpp"

#include <algorithm>
#include <utility>

#include "alert/render.hpp"
#include "core/hash.hpp"

namespace logtrip::deliver {
namespace {

constexpr std::array highest_first{Severity::critical, Severity::error, Severity::warning, Severity::info};

}  // namespace

std::string_view LazyJson::get() {
  if (json_.empty()) {
    json_ = alert::to_json(alert_);
  }
  return json_;
}

PolicyQueue::PolicyQueue(state::Store& store, const std::string& sink, std::string host)
    : sink_(sink), host_(std::move(host)), outbox_(store, sink), open_(sink) {}

void PolicyQueue::configure(const spec::Sink& sink, bool needs_reminders) {
  limit_ = sink.limit;
  batch_every_ = sink.batch;
  max_pending_ = sink.max_pending;
  // A batch would swallow the alerts that close them.
  needs_reminders_ = needs_reminders && !sink.batch;
  if (!needs_reminders_) {
    keep_open_only({});
  }
}

void PolicyQueue::offer(const alert::Alert& alert, LazyJson& json, TimePoint now) {
  changed_ = true;
  release_batch(now);
  if (batch_every_) {
    batch_opened_ = batch_.empty() ? now : batch_opened_;
    batch_.count_with_text(alert);
    return;
  }
  // The digest of earlier alerts has the first claim on any room.
  release_over_limit(alert.severity, now);
  if (counts_against_limit(alert.kind) && !has_room(alert.severity, now)) {
    allowance_of(alert.severity).over_limit.count(alert.rule, alert.severity);
  } else if (needs_reminders_) {
    push_watching(alert, json, now);
  } else {
    outbox_.push(alert, json.get());
  }
}

void PolicyQueue::push_watching(const alert::Alert& alert, LazyJson& json, TimePoint now) {
  if (alert.kind == alert::Kind::resolved) {
    const alert::Alert closing = open_.close(alert);
    outbox_.push(closing, alert::to_json(closing));
    return;
  }
  outbox_.push(alert, json.get());
  if (stays_open(alert.kind)) {
    open_.open(alert, json.get(), now);
  }
}

void PolicyQueue::release_reminders(TimePoint now) { changed_ = open_.remind(outbox_, now) || changed_; }

void PolicyQueue::keep_open_only(const std::set<std::string>& rules) { changed_ = open_.keep_only(rules) || changed_; }

bool PolicyQueue::has_room(Severity severity, TimePoint now) {
  if (!limit_) {
    return true;
  }
  RecentDeliveries& recent = allowance_of(severity).recent;
  recent.expire(now, limit_->within);
  return recent.count() + outbox_.limited(severity) < limit_->count;
}

void PolicyQueue::release_digests(TimePoint now) {
  for (const Severity severity : highest_first) {
    release_over_limit(severity, now);
  }
  release_batch(now);
}

void PolicyQueue::release_over_limit(Severity severity, TimePoint now) {
  if (Digest& digest = allowance_of(severity).over_limit; !digest.empty() && has_room(severity, now)) {
    push_digest(digest.take("logtrip-digest", "over the limit"), now);
  }
}

void PolicyQueue::release_batch(TimePoint now) {
  batch_opened_ = std::min(batch_opened_, now);  // the clock may have been set back
  if (!batch_.empty() && now >= batch_opened_ + batch_every_.value_or(Duration::zero())) {
    push_digest(batch_.take("logtrip-digest", "since " + format_utc(batch_opened_)), now);
  }
}

std::optional<TimePoint> PolicyQueue::next_digest() const {
  std::optional<TimePoint> next;
  if (!batch_.empty()) {
    next = batch_opened_ + batch_every_.value_or(Duration::zero());
  }
  for (const Allowance& allowance : allowances_) {
    const auto room = limit_ ? allowance.recent.next_expiry(limit_->within) : std::nullopt;
    if (room && !allowance.over_limit.empty()) {
      next = std::min(*room, next.value_or(*room));
    }
  }
  return next;
}

void PolicyQueue::push_digest(alert::Alert digest, TimePoint now) {
  digest.time = now;
  digest.host = host_;
  digest.id = to_hex(hash_parts({host_, sink_, format_utc(now)}, ++digests_made_));
  digest.incident = to_hex(hash_parts({host_, digest.rule, name_of(digest.severity)}));
  outbox_.push(digest, alert::to_json(digest));
  changed_ = true;
}

std::uint64_t PolicyQueue::drop_excess() {
  std::uint64_t dropped = 0;
  while (outbox_.committed_size() > max_pending_) {
    const Window window = outbox_.front();
    const std::size_t count = std::min<std::uint64_t>(window.alerts.size(), outbox_.committed_size() - max_pending_);
    for (const QueuedAlert& lost : window.alerts.first(count)) {
      count_lost(lost);
    }
    outbox_.pop(count);
    dropped += count;
    changed_ = true;
  }
  return dropped;
}

void PolicyQueue::count_lost(const QueuedAlert& lost) {
  if (lost.is_reminder) {
    return;
  }
  if (lost.kind != alert::Kind::digest) {
    lost_.count(lost.rule, lost.severity);
    return;
  }
  // So that the counts a receiver is given still add up to the alerts raised.
  for (const auto& [rule, count] : alert::from_json(lost.json).counts) {
    lost_.count(rule, lost.severity, count);
  }
}

void PolicyQueue::report_losses(TimePoint now) {
  if (!lost_.empty() && outbox_.size() <= max_pending_ / 2) {
    push_digest(lost_.take("logtrip-lost", "lost from a full queue"), now);
  }
}

void PolicyQueue::pop_delivered(std::size_t count, TimePoint now) {
  if (count == 0) {
    return;
  }
  if (limit_) {
    const Window window = outbox_.front();
    for (const QueuedAlert& delivered : window.alerts.first(count)) {
      if (counts_against_limit(delivered)) {
        allowance_of(delivered.severity).recent.add(now, limit_->within);
      }
    }
  }
  outbox_.pop(count);
  changed_ = true;
}

void PolicyQueue::pop_refused() {
  outbox_.pop(1);
  changed_ = true;
}

void PolicyQueue::set_position(const std::string& position) {
  changed_ = changed_ || position != position_;
  position_ = position;
}

std::uint64_t PolicyQueue::folded() const {
  std::uint64_t total = batch_.total();
  for (const Allowance& allowance : allowances_) {
    total += allowance.over_limit.total();
  }
  return total;
}

std::uint64_t PolicyQueue::forget_committed() {
  changed_ = true;
  position_.clear();  // what follows it in the file may belong to the alerts that are gone
  return outbox_.forget_committed();
}

void PolicyQueue::restore(std::string_view record) {
  Unpacker values{record};
  outbox_.restore(values);
  position_ = values.text();
  for (Allowance& allowance : allowances_) {
    allowance.recent.restore(values);
    allowance.over_limit.restore(values);
  }
  batch_.restore(values);
  batch_opened_ = values.time();
  lost_.restore(values);
  digests_made_ = values.number();
  if (!values.at_end()) {
    open_.restore(values, outbox_);
  }
}

void PolicyQueue::save(state::Transaction& transaction) const {
  Packer record;
  outbox_.save(transaction, record);
  record.text(position_);
  for (const Allowance& allowance : allowances_) {
    allowance.recent.save(record);
    allowance.over_limit.save(record);
  }
  batch_.save(record);
  record.time(batch_opened_);
  lost_.save(record);
  record.number(digests_made_);
  open_.save(record);
  transaction.writer(state::Table::sinks).put(sink_, record.bytes());
}

void PolicyQueue::mark_saved() {
  outbox_.mark_saved();
  changed_ = false;
}

}  // namespace logtrip::deliver
