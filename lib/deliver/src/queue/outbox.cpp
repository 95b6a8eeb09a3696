#include "queue/outbox.hpp"

#include <algorithm>
#include <utility>

#include "core/hash.hpp"

namespace logtrip::deliver {
namespace {

constexpr std::size_t checksum_size = 16;
constexpr std::uint64_t reminder_bit = 64;  // in the stored kind

// SQLite checks its own structure, but not the bytes of a value.
std::string checksum_of(std::string_view alerts, std::uint64_t end) { return to_hex(hash_bytes(alerts, end)); }

bool append_pack(std::vector<QueuedAlert>& alerts, std::uint64_t end, std::string_view pack) {
  if (pack.size() < checksum_size || !pack.starts_with(checksum_of(pack.substr(checksum_size), end))) {
    return false;
  }
  for (Unpacker values{pack.substr(checksum_size)}; !values.at_end();) {
    alerts.push_back(unpack_alert(values));
  }
  return true;
}

void pack_parts(Packer& record, std::string_view rule, Severity severity, std::uint64_t kind, std::string_view json) {
  record.text(rule).number(static_cast<std::uint64_t>(severity)).number(kind).text(json);
}

}  // namespace

void pack_alert(Packer& record, const QueuedAlert& alert) {
  const std::uint64_t kind = static_cast<std::uint64_t>(alert.kind) | (alert.is_reminder ? reminder_bit : 0);
  pack_parts(record, alert.rule, alert.severity, kind, alert.json);
}

QueuedAlert unpack_alert(Unpacker& record) {
  QueuedAlert alert{.rule = record.text()};
  const std::uint64_t severity = record.number();
  if (severity >= severity_names.size()) {
    throw Error{"a queued alert has no known severity"};
  }
  alert.severity = static_cast<Severity>(severity);
  const std::uint64_t stored_kind = record.number();
  alert.kind = static_cast<alert::Kind>(stored_kind & ~reminder_bit);
  alert.is_reminder = (stored_kind & reminder_bit) != 0;
  alert.json = record.text();
  return alert;
}

Chunk Chunk::of(QueuedAlert alert) {
  const auto alerts = std::make_shared<std::vector<QueuedAlert>>();
  alerts->push_back(std::move(alert));
  return {.owner = alerts, .alerts = *alerts};
}

void Outbox::push(const alert::Alert& alert, std::string_view json) {
  pack_parts(make_room_for(json), alert.rule, alert.severity, static_cast<std::uint64_t>(alert.kind), json);
  if (counts_against_limit(alert.kind)) {
    const auto severity = static_cast<std::size_t>(alert.severity);
    ++limited_.at(severity);
    ++unsaved_limited_.at(severity);
  }
}

void Outbox::push_reminder(const QueuedAlert& open) {
  pack_parts(make_room_for(open.json), open.rule, open.severity, static_cast<std::uint64_t>(open.kind) | reminder_bit,
             open.json);
}

Packer& Outbox::make_room_for(std::string_view json) {
  if (unsaved_.empty() || unsaved_.back().alerts.bytes().size() >= max_pack_size) {
    unsaved_.emplace_back();
  }
  unsaved_.back().end = ++end_;
  unsaved_bytes_ += json.size();
  return unsaved_.back().alerts;
}

Chunk Outbox::front() {
  if (chunk_.alerts.empty() && committed_size() > 0) {
    load_chunk();
  }
  return chunk_;
}

void Outbox::load_chunk() {
  auto alerts = std::make_shared<std::vector<QueuedAlert>>();
  std::uint64_t chunk_end = head_;
  std::size_t bytes = 0;
  bool sound = true;
  store_.load_packs(sink_, head_, [&](std::uint64_t end, std::string_view pack) {
    const std::size_t before = alerts->size();
    // Only the first pack may begin before the place we have reached.
    sound = append_pack(*alerts, end, pack) &&
            (before == 0 ? alerts->size() >= end - head_ : alerts->size() - before == end - chunk_end);
    chunk_end = end;
    bytes += pack.size();
    return sound && bytes < max_chunk_size && end < committed_end_;
  });
  if (!sound || chunk_end == head_ || chunk_end > committed_end_) {
    const std::string reason = "the queue of sink \"" + sink_ + "\" cannot be read";
    store_.set_aside(reason);
    throw state::Damaged{reason};
  }
  chunk_ = {.owner = alerts, .alerts = std::span{*alerts}.last(chunk_end - head_)};
}

void Outbox::pop(std::size_t count) {
  for (const QueuedAlert& alert : chunk_.alerts.first(count)) {
    committed_bytes_ -= std::min<std::uint64_t>(committed_bytes_, alert.json.size());
    if (counts_against_limit(alert)) {
      --limited_.at(static_cast<std::size_t>(alert.severity));
    }
  }
  head_ += count;
  chunk_.alerts = chunk_.alerts.subspan(count);
  if (chunk_.alerts.empty()) {
    chunk_ = {};
  }
}

std::uint64_t Outbox::forget_committed() {
  const std::uint64_t lost = committed_size();
  head_ = committed_end_;
  committed_bytes_ = 0;
  chunk_ = {};
  limited_ = unsaved_limited_;
  return lost;
}

std::uint64_t Outbox::limited(Severity severity) const { return limited_.at(static_cast<std::size_t>(severity)); }

void Outbox::restore(Unpacker& record) {
  head_ = record.number();
  end_ = committed_end_ = head_ + record.number();
  std::generate(limited_.begin(), limited_.end(), [&] { return record.number(); });
}

void Outbox::restore_bytes(std::optional<std::uint64_t> saved) {
  committed_bytes_ = saved.value_or(0);
  if (saved) {
    return;
  }
  store_.load_packs(sink_, head_, [&](std::uint64_t end, std::string_view pack) {
    std::vector<QueuedAlert> alerts;
    const bool sound = append_pack(alerts, end, pack);  // front() deals with damage
    for (const QueuedAlert& alert : std::span{alerts}.last(std::min<std::uint64_t>(alerts.size(), end - head_))) {
      committed_bytes_ += alert.json.size();
    }
    return sound;
  });
}

void Outbox::save(state::Transaction& transaction, Packer& record) const {
  // First, so that the new packs can take the freed pages.
  transaction.erase_packs_up_to(sink_, head_);
  for (const Pack& pack : unsaved_) {
    transaction.add_pack(sink_, pack.end, checksum_of(pack.alerts.bytes(), pack.end) + pack.alerts.bytes());
  }
  record.number(head_).number(size());
  for (const std::uint64_t count : limited_) {
    record.number(count);
  }
}

std::uint64_t Outbox::save_departures(state::Transaction& transaction, Packer& record) const {
  transaction.erase_packs_up_to(sink_, head_);
  record.number(head_).number(committed_size());
  for (std::size_t severity = 0; severity < limited_.size(); ++severity) {
    record.number(limited_.at(severity) - unsaved_limited_.at(severity));
  }
  return committed_bytes_;
}

void Outbox::mark_saved() {
  committed_end_ = end_;
  unsaved_.clear();
  committed_bytes_ += std::exchange(unsaved_bytes_, 0);
  unsaved_limited_ = {};
}

}  // namespace logtrip::deliver
