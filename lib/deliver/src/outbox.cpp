#include "outbox.hpp"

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
    QueuedAlert& alert = alerts.emplace_back();
    alert.rule = values.text();
    alert.severity = static_cast<Severity>(values.number());
    const std::uint64_t stored_kind = values.number();
    alert.kind = static_cast<alert::Kind>(stored_kind & ~reminder_bit);
    alert.is_reminder = (stored_kind & reminder_bit) != 0;
    alert.json = values.text();
  }
  return true;
}

}  // namespace

void Outbox::push(const alert::Alert& alert, std::string_view json) {
  append(alert.rule, alert.severity, static_cast<std::uint64_t>(alert.kind), json);
  if (counts_against_limit(alert.kind)) {
    const auto severity = static_cast<std::size_t>(alert.severity);
    ++limited_.at(severity);
    ++unsaved_limited_.at(severity);
  }
}

void Outbox::push_reminder(const QueuedAlert& open) {
  append(open.rule, open.severity, static_cast<std::uint64_t>(open.kind) | reminder_bit, open.json);
}

void Outbox::append(std::string_view rule, Severity severity, std::uint64_t stored_kind, std::string_view json) {
  if (unsaved_.empty() || unsaved_.back().alerts.bytes().size() >= max_pack_size) {
    unsaved_.emplace_back();
  }
  unsaved_.back().alerts.text(rule).number(static_cast<std::uint64_t>(severity)).number(stored_kind).text(json);
  unsaved_.back().end = ++end_;
  unsaved_bytes_ += json.size();
}

Window Outbox::front() {
  if (window_.alerts.empty() && committed_size() > 0) {
    load_window();
  }
  return window_;
}

void Outbox::load_window() {
  auto alerts = std::make_shared<std::vector<QueuedAlert>>();
  std::uint64_t window_end = head_;
  std::size_t bytes = 0;
  bool sound = true;
  store_.load_packs(sink_, head_, [&](std::uint64_t end, std::string_view pack) {
    const std::size_t before = alerts->size();
    // Only the first pack may begin before the place we have reached.
    sound = append_pack(*alerts, end, pack) &&
            (before == 0 ? alerts->size() >= end - head_ : alerts->size() - before == end - window_end);
    window_end = end;
    bytes += pack.size();
    return sound && bytes < max_window_size && end < committed_end_;
  });
  if (!sound || window_end == head_ || window_end > committed_end_) {
    const std::string reason = "the queue of sink \"" + sink_ + "\" cannot be read";
    store_.set_aside(reason);
    throw state::Damaged{reason};
  }
  window_ = {.owner = alerts, .alerts = std::span{*alerts}.last(window_end - head_)};
}

void Outbox::pop(std::size_t count) {
  for (const QueuedAlert& alert : window_.alerts.first(count)) {
    if (counts_against_limit(alert)) {
      --limited_.at(static_cast<std::size_t>(alert.severity));
    }
  }
  head_ += count;
  window_.alerts = window_.alerts.subspan(count);
  if (window_.alerts.empty()) {
    window_ = {};
  }
}

std::uint64_t Outbox::forget_committed() {
  const std::uint64_t lost = committed_size();
  head_ = committed_end_;
  window_ = {};
  limited_ = unsaved_limited_;
  return lost;
}

std::uint64_t Outbox::limited(Severity severity) const { return limited_.at(static_cast<std::size_t>(severity)); }

void Outbox::restore(Unpacker& record) {
  head_ = record.number();
  end_ = committed_end_ = head_ + record.number();
  std::generate(limited_.begin(), limited_.end(), [&] { return record.number(); });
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

void Outbox::mark_saved() {
  committed_end_ = end_;
  unsaved_.clear();
  unsaved_bytes_ = 0;
  unsaved_limited_ = {};
}

}  // namespace logtrip::deliver
