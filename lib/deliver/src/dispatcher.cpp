// The set of lanes: which there are, and what concerns all of them.
#include "deliver/dispatcher.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "core/log.hpp"
#include "lane.hpp"

namespace logtrip::deliver {
namespace {

// Past this, over all sinks, reading waits for a commit.
constexpr std::size_t max_unsaved_bytes = 8 * mebibyte;

// For a dispatcher that is destroyed without stop(), as when an exception passes.
constexpr Duration default_stop_time = std::chrono::seconds{1};

using Lanes = std::vector<std::unique_ptr<Lane>>;

Lanes::iterator find_lane(Lanes& lanes, std::string_view name) {
  return std::find_if(lanes.begin(), lanes.end(), [&](const auto& lane) { return lane->name() == name; });
}

bool is_meant_for(Lane& lane, const alert::Alert& alert, std::span<const std::string> sink_names) {
  return std::find(sink_names.begin(), sink_names.end(), lane.name()) != sink_names.end() || lane.queue().awaits(alert);
}

}  // namespace

struct Dispatcher::Impl {
  state::Store& store;
  const os::Clock& clock;
  DispatcherOptions options;
  std::shared_ptr<const Waker> waker = std::make_shared<Waker>();
  Lanes lanes;
  std::vector<std::string> removed;  // sinks whose saved state the next commit erases
  std::vector<std::string> removed_rows;
  std::uint64_t dropped_with_removed = 0;
  std::uint64_t store_generation = 0;
  bool restored = false;
  bool stopped = false;

  [[nodiscard]] std::unique_ptr<Lane> make_lane(const std::string& name) const {
    return std::make_unique<Lane>(name, store, clock, options, waker);
  }

  void restore() {
    std::vector<std::pair<std::string, std::string>> records;
    try {
      store.load(state::Table::sinks, [&](auto name, auto record) { records.emplace_back(name, record); });
    } catch (const state::Damaged&) {
      records.clear();
    }
    try {
      for (const auto& [key, record] : records) {
        const std::string name{OpenAlerts::owner_of(key)};
        if (lanes.empty() || lanes.back()->name() != name) {
          lanes.push_back(make_lane(name));
        }
        lanes.back()->queue().restore(key, record);
      }
    } catch (const Error& damage) {
      lanes.clear();
      store.set_aside(damage.what());
    }
    store_generation = store.generation();
    restored = true;
    try {
      for (const auto& lane : lanes) {
        lane->queue().restored();
      }
    } catch (const state::Damaged&) {
      notice_emptied_store();
    }
  }

  void remove(Lane& lane) {
    removed.push_back(lane.name());
    const std::vector<std::string> rows = lane.queue().stored_keys();
    removed_rows.insert(removed_rows.end(), rows.begin(), rows.end());
    if (const std::uint64_t lost = lane.pending() + lane.queue().folded(); lost > 0) {
      dropped_with_removed += lost;
      log::warning("sink \"" + lane.name() +
                   "\" is no longer in the config; queued alerts dropped: " + std::to_string(lost));
    }
  }

  // Alerts that have left need none of what the failed commit held, and to erase them takes almost no room.
  void save_departures() {
    std::vector<std::pair<Lane*, std::unique_ptr<Lane>>> with_stored;
    store.load(state::Table::sinks, [&](std::string_view key, std::string_view record) {
      if (const auto lane = find_lane(lanes, key); lane != lanes.end() && (*lane)->skips_commits() &&
                                                   std::find(removed.begin(), removed.end(), key) == removed.end()) {
        with_stored.emplace_back(lane->get(), make_lane((*lane)->name())).second->queue().restore(key, record);
      }
    });
    for (const auto& [lane, stored] : with_stored) {
      const PolicyQueue& now = lane->queue();
      const PolicyQueue& before = stored->queue();
      if (now.outbox().head() > before.outbox().head()) {
        store.commit([&](state::Transaction& transaction) { now.save_departures(transaction, before); });
      }
    }
  }

  void notice_emptied_store() {
    if (std::exchange(store_generation, store.generation()) != store.generation()) {
      for (const auto& lane : lanes) {
        lane->notice_emptied_store();
      }
    }
  }
};

Dispatcher::Dispatcher(state::Store& store, const os::Clock& clock, DispatcherOptions options)
    : impl_(new Impl{
          .store = store, .clock = clock, .options = std::move(options), .store_generation = store.generation()}) {}

Dispatcher::~Dispatcher() { stop(impl_->clock.steady() + default_stop_time); }

void Dispatcher::configure(std::span<const spec::Sink> sinks) {
  if (!impl_->restored) {
    impl_->restore();
  }
  Lanes earlier = std::exchange(impl_->lanes, {});
  for (const spec::Sink& sink : sinks) {
    std::unique_ptr<Lane> lane;
    if (const auto kept = find_lane(earlier, sink.name); kept != earlier.end()) {
      lane = std::move(*kept);
      earlier.erase(kept);
    } else {
      lane = impl_->make_lane(sink.name);
    }
    lane->configure(sink, impl_->options.destinations.choose_driver(sink, impl_->options.console_colour));
    impl_->lanes.push_back(std::move(lane));
  }
  for (const auto& lane : earlier) {
    impl_->remove(*lane);
  }
  impl_->waker->wake();
}

void Dispatcher::set_host(const std::string& host) {
  impl_->options.host = host;
  for (const auto& lane : impl_->lanes) {
    lane->queue().set_host(host);
  }
}

void Dispatcher::forget_orphaned_alerts(const std::set<std::string>& resolving) {
  for (const auto& lane : impl_->lanes) {
    lane->queue().set_resolving_rules(resolving);
  }
}

int Dispatcher::wake_descriptor() const { return impl_->waker->descriptor(); }

void Dispatcher::enqueue(const alert::Alert& alert, std::span<const std::string> sink_names) {
  LazyJson json{alert};
  for (const auto& lane : impl_->lanes) {
    if (is_meant_for(*lane, alert, sink_names)) {
      lane->enqueue(alert, json);
    }
  }
}

void Dispatcher::send_unsaved(const alert::Alert& alert, std::span<const std::string> sink_names) {
  LazyJson json{alert};
  for (const auto& lane : impl_->lanes) {
    if (is_meant_for(*lane, alert, sink_names)) {
      lane->send_unsaved(alert, json);
    }
  }
  impl_->waker->wake();
}

bool Dispatcher::has_changes() const {
  return !impl_->removed.empty() || impl_->store_generation != impl_->store.generation() ||
         std::any_of(impl_->lanes.begin(), impl_->lanes.end(),
                     [](const auto& lane) { return lane->queue().has_changes(); });
}

void Dispatcher::save(state::Transaction& transaction) {
  impl_->notice_emptied_store();
  // First, since a new sink may have taken the name.
  for (const std::string& name : impl_->removed) {
    transaction.erase_packs(name);
  }
  for (const std::string& key : impl_->removed_rows) {
    transaction.writer(state::Table::sinks).erase(key);
  }
  for (const auto& lane : impl_->lanes) {
    if (lane->queue().has_changes()) {
      lane->queue().save(transaction);
    }
  }
}

void Dispatcher::mark_saved() {
  impl_->removed.clear();
  impl_->removed_rows.clear();
  for (const auto& lane : impl_->lanes) {
    lane->mark_saved();
  }
}

void Dispatcher::note_failed_commit() {
  for (const auto& lane : impl_->lanes) {
    lane->note_failed_commit();
  }
  try {
    impl_->save_departures();
  } catch (const Error&) {
    return;  // the caller has reported the fault, and will try again
  }
}

void Dispatcher::pump() {
  impl_->waker->clear();
  if (impl_->stopped) {
    return;
  }
  // Changes that were already there mean that commits are failing or put off, and waking the loop would make it spin.
  const bool had_changes = has_changes();
  impl_->notice_emptied_store();
  for (const auto& lane : impl_->lanes) {
    try {
      lane->pump();
    } catch (const state::Damaged&) {
      impl_->notice_emptied_store();
    }
  }
  if (!had_changes && has_changes()) {
    impl_->waker->wake();
  }
}

std::optional<SteadyTime> Dispatcher::next_pump() const {
  std::optional<SteadyTime> next;
  for (const auto& lane : impl_->lanes) {
    if (const std::optional<SteadyTime> due = lane->next_pump()) {
      next = std::min(*due, next.value_or(*due));
    }
  }
  return next;
}

bool Dispatcher::congested() const {
  std::size_t unsaved = 0;
  for (const auto& lane : impl_->lanes) {
    if (lane->holds_back_reading()) {
      return true;
    }
    unsaved += lane->queue().outbox().unsaved_bytes();
  }
  return unsaved >= max_unsaved_bytes;
}

std::uint64_t Dispatcher::pending() const {
  std::uint64_t total = 0;
  for (const auto& lane : impl_->lanes) {
    total += lane->pending();
  }
  return total;
}

void Dispatcher::stop(SteadyTime deadline) {
  if (std::exchange(impl_->stopped, true)) {
    return;
  }
  const auto real_deadline = std::chrono::steady_clock::now() + (deadline - impl_->clock.steady());
  for (const auto& lane : impl_->lanes) {
    lane->ask_to_stop();
  }
  for (const auto& lane : impl_->lanes) {
    lane->finish(real_deadline);
  }
}

std::vector<SinkStatus> Dispatcher::status() const {
  std::vector<SinkStatus> sinks;
  sinks.reserve(impl_->lanes.size());
  for (const auto& lane : impl_->lanes) {
    sinks.push_back(lane->status());
  }
  return sinks;
}

std::uint64_t Dispatcher::dropped_with_removed_sinks() const { return impl_->dropped_with_removed; }

}  // namespace logtrip::deliver
