#include "pipeline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <queue>
#include <random>

#include "core/error.hpp"
#include "core/hash.hpp"
#include "core/log.hpp"

namespace logtrip::engine {
namespace {

constexpr std::size_t least_block_size = 4 * kibibyte;
constexpr std::size_t first_block_size = 32 * kibibyte;
// Blocks shrink while they give more hits than this, and all are least while more than max_queued_hits wait.
constexpr std::uint64_t hits_per_block = 4096;
constexpr std::size_t max_queued_hits = 16'384;
// Even then, a file that has no more than this many reads on.
constexpr std::size_t few_queued_hits = 64;
// The machine's clock is slewed by far less than this in a turn.
constexpr Duration least_clock_step = std::chrono::seconds{1};
constexpr const char* long_line_loss = "long_line";

void warn_of_keys(const rules::Rule& rule) {
  log::warning(fmt::format(R"(the rule "{}" has reached its max_keys of {}, and loses keys from now on)",
                           rule.spec.name, rule.spec.max_keys));
}

// A replay gives the same ids each time. A daemon's must differ from those of its earlier lives.
std::uint64_t first_id_seed(Pace pace) {
  if (pace == Pace::replay) {
    return 0;
  }
  std::random_device device;
  return std::uniform_int_distribution<std::uint64_t>{}(device);
}

bool can_release(const Reader& reader) { return reader.queue().is_front_ready(); }

bool lags(std::optional<TimePoint> clock, TimePoint now) { return clock < now - rules::stamp_tolerance; }

struct Turn {
  // Within one tick of the clock, an answer in one file is taken to follow a start in another.
  enum class Rank { trigger, unread, answer };

  TimePoint horizon;
  Rank rank = Rank::trigger;
  std::size_t index = 0;

  friend auto operator<=>(const Turn&, const Turn&) = default;
};

std::optional<Turn> turn_of(const Reader& reader, std::size_t index, TimePoint now) {
  const std::optional<TimePoint> horizon = reader.next_hit_time(now);
  if (!horizon || reader.queue().empty()) {
    return horizon ? std::optional{Turn{*horizon, Turn::Rank::unread, index}} : std::nullopt;
  }
  const std::vector<rules::Hit>& hits = reader.queue().front().hits;
  const bool answers =
      std::any_of(hits.begin(), hits.end(), [](const rules::Hit& hit) { return hit.role == rules::Role::answer; });
  return Turn{*horizon, answers ? Turn::Rank::answer : Turn::Rank::trigger, index};
}

}  // namespace

Pipeline::Pipeline(const config::Config& config, const os::Clock& clock, PipelineOptions options)
    : clock_(clock),
      options_(std::move(options)),
      compiled_(std::make_shared<CompiledConfig>(config, options_.settings)),
      tracker_(compiled_->rules(),
               {.memory = options_.memory, .mutes = options_.mutes, .on_too_many_keys = warn_of_keys}),
      closed_watermarks_(compiled_->rules()->lane_count()),
      losses_{{long_line_loss, 0}},
      suspended_(closed_watermarks_.size()),
      id_seed_(first_id_seed(options_.pace)) {}

void Pipeline::reconfigure(const config::Config& config) {
  auto compiled = std::make_shared<CompiledConfig>(config, options_.settings);
  const std::vector<std::optional<rules::RuleId>> successors = compiled->rules()->successors_of(*compiled_->rules());
  tracker_.reconfigure(compiled->rules());
  closed_watermarks_.assign(compiled->rules()->lane_count(), std::nullopt);
  suspended_.assign(closed_watermarks_.size(), false);
  lane_clocks_.reset();
  compiled_ = compiled;
  std::erase_if(readers_, [&](const auto& entry) {
    return compiled->find_source(entry.second.reader->source().spec.name) == nullptr;
  });
  std::erase_if(active_, [&](ReaderId id) { return !is_open(id); });
  for (auto& [id, slot] : readers_) {
    slot.reader->reconfigure(compiled, *compiled->find_source(slot.reader->source().spec.name), successors);
  }
  std::erase_if(counts_, [&](const auto& entry) { return compiled->find_source(entry.first) == nullptr; });
}

void Pipeline::send_alerts() {
  for (auto& [alert, rule, is_muted] : tracker_.take_alerts()) {
    const auto time = static_cast<std::uint64_t>(alert.time.time_since_epoch().count());
    alert.id = to_hex(hash_parts({alert.incident, alert.file}, hash_bytes({}, ++id_seed_) ^ time));
    if (is_muted) {
      options_.on_muted(alert);
    } else {
      options_.on_alert(alert, compiled_->rules()->rules()[rule]);
    }
  }
}

void Pipeline::begin_turn() {
  const Moment present{clock_.now(), clock_.steady()};
  const std::optional<Moment> before = std::exchange(turn_, present);
  lane_clocks_.reset();
  if (!before) {
    // The state may come from before the machine's clock was set back.
    for (rules::LaneId lane = 0; lane < closed_watermarks_.size(); ++lane) {
      tracker_.set_clock(lane, present.now, present.now);
    }
    return;
  }
  const Duration passed = present.steady - before->steady;
  has_stood_still_ = passed > longest_live_delay;
  if (const Duration step = present.now - before->now - passed; std::chrono::abs(step) > least_clock_step) {
    follow_clock_step({before->now + passed, present.steady}, step);
  }
}

// Only what runs on real time moves with it. A backlog keeps to its stamps.
void Pipeline::follow_clock_step(const Moment& before, Duration step) {
  const std::vector<LaneClock> clocks = lane_clocks(before);
  for (rules::LaneId lane = 0; lane < clocks.size(); ++lane) {
    if (const LaneClock& clock = clocks[lane]; !clock.has_backlog) {
      const TimePoint time = clock.has_unstamped_file ? before.now : clock.stamped.value_or(before.now);
      if (!lags(time, before.now)) {
        tracker_.set_clock(lane, before.now, before.now + step);
      }
    }
  }
  for (const auto& [id, slot] : readers_) {
    slot.reader->follow_clock_step(step, lags(slot.reader->clock().run_on(before.now), before.now));
  }
}

std::vector<Pipeline::LaneClock> Pipeline::lane_clocks(const Moment& moment) const {
  std::vector<LaneClock> clocks(closed_watermarks_.size());
  for (const auto& [id, slot] : readers_) {
    const Reader& reader = *slot.reader;
    const bool has_backlog = reader.input_state() == InputState::readable && !reader.is_live(moment.steady);
    const std::optional<TimePoint> time = has_backlog ? std::nullopt : reader.clock().run_on(moment.now);
    for (const rules::LaneId lane : reader.source().scope.lanes) {
      if (time > clocks[lane].stamped) {
        clocks[lane].stamped = time;
        clocks[lane].is_live = reader.was_fed_live();
      }
      clocks[lane].has_unstamped_file |= reader.clock().has_seen_records && !reader.clock().latest;
      clocks[lane].has_backlog |= has_backlog;
    }
  }
  return clocks;
}

ReaderId Pipeline::open(const std::string& source, const std::string& file, const ReaderCheckpoint& start) {
  CompiledSource* compiled_source = compiled_->find_source(source);
  if (compiled_source == nullptr) {
    throw Error{fmt::format(R"(there is no source "{}")", source)};
  }
  const ReaderId id = next_id_++;
  readers_[id] = {std::make_unique<Reader>(compiled_, *compiled_source, file, start, options_.pace,
                                           [this](Reader& reader) { release_early(reader); }),
                  first_block_size};
  active_.insert(id);
  files_changed_ = true;
  return id;
}

std::size_t Pipeline::next_read_size(ReaderId id) const {
  const Slot& slot = readers_.at(id);
  const bool crowded = queued_hits_ > max_queued_hits;
  // A live file reads on while it waits, for the sake of the rules that ignore time.
  if (can_release(*slot.reader) &&
      ((crowded && slot.reader->queue().size() > few_queued_hits) || options_.pace == Pace::replay)) {
    return 0;
  }
  return crowded ? least_block_size : slot.block_size;
}

template <typename Input>
void Pipeline::feed_reader(Reader& reader, TimePoint modified, const Input& input) {
  Reader::Arrival arrival{.moment = moment(), .modified = modified};
  const TimePoint now = arrival.moment.now;
  const std::vector<rules::LaneId>& lanes = reader.source().scope.lanes;
  const bool is_live = reader.is_live(arrival.moment.steady);
  if (lanes.empty() || !is_live || !lags(reader.clock().run_on(now), now)) {
    arrival.rules_clock = is_live ? reader.clock().run_on(now) : std::nullopt;
    input(arrival);
    return;
  }
  std::vector<LaneClock>& clocks = lane_clocks_ ? *lane_clocks_ : lane_clocks_.emplace(lane_clocks(arrival.moment));
  for (const rules::LaneId lane : lanes) {
    const bool on_real_time = clocks[lane].has_unstamped_file && reader.clock().latest;
    arrival.rules_clock = std::max(arrival.rules_clock, on_real_time ? now : clocks[lane].stamped);
  }
  input(arrival);
  if (lags(reader.clock().latest, now)) {
    return;
  }
  // Where live lines have shown a slow clock, the time by which the rules seemed to be behind has not passed.
  for (const rules::LaneId lane : lanes) {
    LaneClock& clock = clocks[lane];
    if (clock.stamped && lags(clock.stamped, now) && !clock.has_backlog &&
        (clock.is_live || reader.saw_slow_stamps())) {
      tracker_.set_clock(lane, *std::exchange(clock.stamped, now), now);
    }
  }
}

void Pipeline::count_losses(Reader& reader) {
  if (const std::uint64_t count = reader.take_records_cut_short(); count > 0) {
    losses_[long_line_loss] += count;
  }
}

void Pipeline::feed(ReaderId id, std::string_view block, TimePoint modified, const decode::Selection* ahead) {
  Slot& slot = readers_.at(id);
  Reader& reader = *slot.reader;
  const std::uint64_t lines = reader.lines_seen();
  const std::uint64_t hits = reader.hits_found();
  const std::size_t queued = reader.queue().size();
  active_.insert(id);
  feed_reader(reader, modified, [&](const Reader::Arrival& arrival) { reader.feed(block, arrival, ahead); });
  count_losses(reader);
  queued_hits_ += std::max(reader.queue().size(), queued) - queued;
  slot.block_size = reader.hits_found() - hits > hits_per_block ? std::max(slot.block_size / 2, least_block_size)
                                                                : std::min(slot.block_size * 2, full_block_size);
  SourceCounts& counts = counts_[reader.source().spec.name];
  counts.lines += reader.lines_seen() - lines;
  counts.bytes += block.size();
}

void Pipeline::feed(ReaderId id, const decode::Record& record) {
  Reader& reader = this->reader(id);
  active_.insert(id);
  feed_reader(reader, record.wrapper_time.value_or(moment().now),
              [&](const Reader::Arrival& arrival) { reader.feed(record, arrival); });
  SourceCounts& counts = counts_[reader.source().spec.name];
  ++counts.lines;
  counts.bytes += record.text.size();
}

void Pipeline::set_input_state(ReaderId id, InputState input_state) {
  if (reader(id).input_state() != input_state) {
    active_.insert(id);
    reader(id).set_input_state(input_state, moment());
    count_losses(reader(id));
  }
  if (input_state == InputState::readable && has_stood_still_) {
    reader(id).fall_behind();
  }
}

void Pipeline::keep_watermark(const Reader& reader) {
  for (const rules::LaneId lane : reader.source().scope.lanes) {
    closed_watermarks_[lane] = std::max(closed_watermarks_[lane], reader.watermark(clock_.now()));
  }
}

void Pipeline::close(ReaderId id) {
  const auto slot = readers_.find(id);
  if (slot == readers_.end()) {
    return;
  }
  if (options_.pace == Pace::replay) {
    keep_watermark(*slot->second.reader);
  }
  readers_.erase(slot);
  files_changed_ = true;
  active_.erase(id);
}

void Pipeline::release_front(Reader& reader) {
  const PendingRecord& record = reader.queue().front();
  if (const std::optional<TimePoint> clock = record.clock()) {
    for (const rules::LaneId lane : reader.source().scope.lanes) {
      if (options_.pace == Pace::replay && record.hits.empty()) {
        tracker_.begin(lane, *clock);
      }
      tracker_.advance(lane, *clock);
    }
  }
  reader.queue().release_front(*compiled_->rules(), tracker_);
  send_alerts();
}

void Pipeline::release_early(Reader& reader) {
  const std::size_t group = reader.source().group;
  const auto is_rival = [&](ReaderId id) {
    const Reader& other = *readers_.at(id).reader;
    return &other != &reader && other.source().group == group;
  };
  constexpr std::size_t max_checked = 8;
  if (group == 0 || (active_.size() <= max_checked && std::none_of(active_.begin(), active_.end(), is_rival))) {
    while (can_release(reader)) {
      release_front(reader);
    }
  }
}

void Pipeline::release_in_order(std::span<Reader* const> group) {
  const TimePoint now = clock_.now();
  std::priority_queue<Turn, std::vector<Turn>, std::greater<>> turns;
  const auto line_up = [&](std::size_t index) {
    if (const std::optional<Turn> turn = turn_of(*group[index], index, now)) {
      turns.push(*turn);
    }
  };
  for (std::size_t index = 0; index < group.size(); ++index) {
    line_up(index);
  }
  while (!turns.empty() && can_release(*group[turns.top().index])) {
    const std::size_t index = turns.top().index;
    turns.pop();
    release_front(*group[index]);
    line_up(index);
  }
}

void Pipeline::release_hits() {
  std::map<std::size_t, std::vector<Reader*>> groups;
  for (const ReaderId id : active_) {
    if (Reader& reader = this->reader(id); reader.source().group == 0) {
      release_early(reader);
    } else {
      groups[reader.source().group].push_back(&reader);
    }
  }
  for (const auto& [number, group] : groups) {
    release_in_order(group);
  }
  queued_hits_ = 0;
  std::erase_if(active_, [&](ReaderId id) {
    Reader& reader = this->reader(id);
    if (options_.pace == Pace::live) {
      reader.queue().release_out_of_turn(*compiled_->rules(), tracker_);
      send_alerts();
    }
    queued_hits_ += reader.queue().size();
    return reader.input_state() != InputState::readable && reader.queue().empty() && !reader.next_timeout();
  });
}

void Pipeline::time_out() {
  const Moment present = moment();
  for (const ReaderId id : active_) {
    Reader& reader = this->reader(id);
    if (reader.input_state() == InputState::idle &&
        reader.next_timeout().value_or(SteadyTime::max()) <= present.steady) {
      reader.time_out(present);
    }
  }
}

std::optional<SteadyTime> Pipeline::next_timeout() const {
  std::optional<SteadyTime> next;
  for (const ReaderId id : active_) {
    const Reader& reader = *readers_.at(id).reader;
    if (const auto time = reader.input_state() == InputState::idle ? reader.next_timeout() : std::nullopt) {
      next = std::min(next.value_or(*time), *time);
    }
  }
  return next;
}

void Pipeline::fire_deadlines(TimePoint now) {
  const bool live = options_.pace == Pace::live;
  if (live && std::exchange(files_changed_, false)) {
    begin_absences(now);
  }
  std::vector<std::optional<TimePoint>> watermark = closed_watermarks_;
  std::vector<TimePoint> horizon(watermark.size(), TimePoint::max());
  for (auto slot = readers_.begin(); !watermark.empty() && slot != readers_.end(); ++slot) {
    const Reader& reader = *slot->second.reader;
    for (const rules::LaneId lane : reader.source().scope.lanes) {
      watermark[lane] = std::max(watermark[lane], reader.watermark(now));
      horizon[lane] = std::min(horizon[lane], reader.next_hit_time(now).value_or(TimePoint::max()));
    }
  }
  for (rules::LaneId lane = 0; lane < watermark.size(); ++lane) {
    const TimePoint time = std::min(horizon[lane], watermark[lane].value_or(live ? now : TimePoint::min()));
    if (time != TimePoint::min()) {
      tracker_.advance(lane, time);
      tracker_.sweep(lane, time);
    }
    if (live && horizon[lane] == TimePoint::max()) {
      tracker_.advance_unheard(lane, now);
    }
    send_alerts();
  }
}

bool Pipeline::has_deadlines() const {
  for (rules::LaneId lane = 0; lane < closed_watermarks_.size(); ++lane) {
    if (tracker_.has_deadlines(lane)) {
      return true;
    }
  }
  return false;
}

void Pipeline::begin_absences(TimePoint time) {
  std::vector<bool> is_read(closed_watermarks_.size(), false);
  for (const auto& [name, source] : compiled_->sources()) {
    const auto is_its_file = [&own = source](const auto& entry) { return &entry.second.reader->source() == &own; };
    if (options_.pace == Pace::replay || source.spec.if_missing != spec::IfMissing::ignore ||
        std::any_of(readers_.begin(), readers_.end(), is_its_file)) {
      std::for_each(source.scope.lanes.begin(), source.scope.lanes.end(), [&](auto lane) { is_read[lane] = true; });
    }
  }
  for (rules::LaneId lane = 0; lane < is_read.size(); ++lane) {
    if (is_read[lane]) {
      tracker_.begin(lane, time);
    } else if (!suspended_[lane]) {
      tracker_.suspend_absences(lane);
      send_alerts();
    }
    suspended_[lane] = !is_read[lane];
  }
}

void Pipeline::finish() {
  for (const auto& [id, slot] : readers_) {
    keep_watermark(*slot.reader);
  }
  for (rules::LaneId lane = 0; lane < closed_watermarks_.size(); ++lane) {
    if (const std::optional<TimePoint>& watermark = closed_watermarks_[lane]) {
      tracker_.finish(lane, *watermark);
      send_alerts();
    }
  }
}

}  // namespace logtrip::engine
