#include "engine/service.hpp"

#include <fmt/format.h>
#include <poll.h>

#include <algorithm>

#include "core/log.hpp"
#include "deliver/dispatcher.hpp"
#include "follow/sample.hpp"
#include "live/feeds/file_feed.hpp"
#include "live/feeds/journal_feed.hpp"
#include "live/feeds/pipe_feed.hpp"
#include "live/health/health.hpp"
#include "live/report/reporter.hpp"
#include "pipeline/mutes.hpp"

namespace logtrip::engine {
namespace {

using namespace std::chrono_literals;

// A commit costs a disk flush, so changes gather for a while. New alerts wait only while a backlog is being read.
constexpr Duration alert_delay_in_backlog = 25ms;
constexpr Duration delivery_commit_delay = 100ms;
constexpr Duration cursor_commit_delay = 1s;
constexpr Duration commit_retry_delay = 1s;
// Room that a backlog's alerts will take again at once is not worth giving back.
constexpr Duration shrink_delay = 1s;
constexpr Duration shrink_step_delay = 50ms;
constexpr Duration deadline_period = 100ms;
constexpr Duration longest_wait_in_a_single_run = 2s;
constexpr Duration lateness_worth_telling = 1min;

class DamagedValue : public Error {
 public:
  using Error::Error;
};

ServiceOptions with_sample(ServiceOptions options, const config::Config& config) {
  options.settings.sample = follow::sample_of(config.sources);
  return options;
}

template <typename Owner>
void restore_table(state::Store& store, state::Table table, Owner& owner) {
  store.load(table, [&](std::string_view key, std::string_view value) {
    try {
      owner.restore(key, value);
    } catch (const Error& error) {
      throw DamagedValue{error.what()};
    }
  });
}

}  // namespace

class Service::Workings {
 public:
  Workings(const config::Config& config, ServiceOptions options)
      : options_(with_sample(std::move(options), config)),
        store_(options_.state_dir ? state::Store::open(*options_.state_dir) : state::Store::in_memory()),
        dispatcher_(store_, clock_,
                    {.console_colour = options_.console_colour, .destinations = options_.destinations}) {
    try {
      restore(config);
    } catch (const DamagedValue& damage) {
      store_.set_aside(damage.what());
      restore(config);
    } catch (const state::Damaged&) {
      restore(config);
    }
    note_lost_stores();
    configure_around_pipeline(config);
    try_commit();
  }

  void reconfigure(const config::Config& config) {
    const status::Losses losses = reporter_.losses(parts());
    pipeline_->reconfigure(config);
    configure_around_pipeline(config);
    reporter_.carry_over(losses, parts());
    commit_at_ = clock_.steady();
    reloads_ = {.taken = reloads_.taken + 1, .refused = reloads_.refused};
  }

  void note_refused_reload(const std::string& cause) {
    reloads_ = {.taken = reloads_.taken, .refused = reloads_.refused + 1, .fault = cause};
    health_->note_refused_reload(cause);
  }

  void work() {
    if (may_read()) {
      pipeline_->begin_turn();
      for (Feed* feed : feeds_) {
        feed->read();
      }
      pipeline_->time_out();
      pipeline_->release_hits();
      fire_deadlines();
    }
    for (Feed* feed : feeds_) {
      feed->checkpoint();
    }
    dispatcher_.pump();
    health_->check(commit_fault_.has_value());
    schedule_commit();
    if (commit_at_ && *commit_at_ <= clock_.steady()) {
      try_commit();
      health_->check(commit_fault_.has_value());
      dispatcher_.pump();
      schedule_commit();
    }
    if (shrink_at_ && *shrink_at_ <= clock_.steady()) {
      const bool in_backlog = may_read() && has_more();
      shrink_at_ = !in_backlog && store_.shrink() ? std::optional{clock_.steady() + shrink_step_delay} : std::nullopt;
    }
  }

  void wait(std::span<const int> descriptors, Duration longest) {
    const SteadyTime now = clock_.steady();
    SteadyTime until = now + longest;
    const auto wake_at = [&](std::optional<SteadyTime> time) { until = std::min(until, time.value_or(until)); };
    std::vector<pollfd> watched;
    const auto watch = [&](int descriptor) { watched.push_back({.fd = descriptor, .events = POLLIN, .revents = 0}); };
    std::for_each(descriptors.begin(), descriptors.end(), watch);
    watch(dispatcher_.wake_descriptor());
    wake_at(dispatcher_.next_pump());
    wake_at(commit_at_);
    wake_at(shrink_at_);
    wake_at(health_->next_check());
    if (may_read()) {
      for (const Feed* feed : feeds_) {
        watch(stopped_at_ ? -1 : feed->wake_descriptor());
        wake_at(stopped_at_ ? std::nullopt : feed->next_look());
      }
      wake_at(has_more() ? std::optional{now} : pipeline_->next_timeout());
      wake_at(pipeline_->has_deadlines() && !stopped_at_ ? std::optional{deadlines_at_} : std::nullopt);
    }
    const auto timeout = std::chrono::ceil<std::chrono::milliseconds>(std::max(until - now, Duration{}));
    poll(watched.data(), watched.size(), static_cast<int>(timeout.count()));
  }

  [[nodiscard]] bool exhausted() const { return exhausted_; }

  void stop_at_present_ends() {
    stopped_at_ = clock_.now();
    health_->set_single_run();
    for (Feed* feed : feeds_) {
      feed->stop_at_present_ends();
    }
  }

  [[nodiscard]] bool caught_up() const { return commit_fault_ || (caught_up_ && !commit_at_); }

  bool tell_all_health() {
    const std::uint64_t before = pending();
    health_->check_for_the_last_time();
    return pending() > before;
  }

  [[nodiscard]] std::uint64_t pending() const { return dispatcher_.pending(); }

  [[nodiscard]] status::Snapshot status() {
    status::Snapshot snapshot = reporter_.snapshot(parts(), clock_.now());
    snapshot.host = host_;
    snapshot.reloads = reloads_;
    snapshot.started = started_;
    snapshot.reading = may_read();
    return with_health(std::move(snapshot));
  }

  [[nodiscard]] std::vector<alert::Alert> recent_alerts() const { return reporter_.recent_alerts(); }

  void mute(const std::string& glob, Duration length) {
    mutes_.set(glob, length, clock_.now(), has_more() || !may_read() ? Mutes::Backlog::some : Mutes::Backlog::none,
               pipeline_->compiled().rules()->rules());
    // A line that is on its way may still end the incident, and spare everybody.
    pipeline_->tracker().retry_muted(clock_.now() + writing_delay);
    try_commit();
    if (commit_fault_) {
      throw Error{fmt::format("the change is in force, but would not outlast a restart: {}", *commit_fault_)};
    }
  }

  void stop(Duration patience) {
    const SteadyTime deadline = clock_.steady() + patience;
    try_commit();
    dispatcher_.pump();
    dispatcher_.stop(deadline);
    health_->check_for_the_last_time();
    commit();
    store_.shrink();
    health_->finish(patience);
  }

 private:
  [[nodiscard]] Reporter::Parts parts() { return {*pipeline_, dispatcher_, feeds_, mutes_}; }

  void restore(const config::Config& config) {
    files_.reset();
    journals_.reset();
    pipeline_.emplace(
        config, clock_,
        PipelineOptions{.settings = options_.settings,
                        .pace = Pace::live,
                        .memory = options_.state_dir ? rules::Tracker::Memory::saved : rules::Tracker::Memory::passing,
                        .on_alert = [this](const alert::Alert& alert, const rules::Rule& rule) { send(alert, rule); },
                        .mutes = &mutes_,
                        .on_muted = [this](const alert::Alert& alert) { reporter_.note_muted(alert); }});
    files_.emplace(*pipeline_, *options_.files, clock_,
                   FileFeedOptions{options_.state_dir, options_.count_skipped_lines});
    pipe_.emplace(*pipeline_, clock_);
    journals_.emplace(*pipeline_, clock_);
    feeds_ = {&*files_, &*journals_, &*pipe_};
    restore_table(store_, state::Table::cursors, *journals_);
    restore_table(store_, state::Table::cursors, *files_);
    restore_table(store_, state::Table::rules, pipeline_->tracker());
    pipeline_->tracker().restored();
    mutes_ = {};
    restore_table(store_, state::Table::engine, mutes_);
    health_.emplace(dispatcher_, store_, clock_, senses());
    restore_table(store_, state::Table::engine, *health_);
  }

  [[nodiscard]] status::Snapshot with_health(status::Snapshot snapshot) const {
    snapshot.state_fault = commit_fault_;
    health_->outages().backdate(snapshot.sinks);
    return snapshot;
  }

  [[nodiscard]] Health::Senses senses() {
    return {.look = [this] { return with_health(reporter_.inputs_and_sinks(parts(), clock_.now())); },
            .losses = [this] { return reporter_.losses(parts()); },
            .on_raised = [this](const alert::Alert& alert) { note_sent(alert); }};
  }

  void configure_around_pipeline(const config::Config& config) {
    host_ = config.host.value_or(options_.settings.host);
    health_->configure(options_.on_alert ? config::Health{} : config.health, host_);
    dispatcher_.configure(options_.on_alert ? std::span<const spec::Sink>{} : config.sinks);
    dispatcher_.set_host(host_);
    dispatcher_.forget_orphaned_alerts(rules::resolving_rules(config.rules));
    for (Feed* feed : feeds_) {
      feed->configure(config);
    }
    reporter_.configure(config, parts());
    pipeline_->begin_absences(clock_.now());
    reads_only_the_pipe_ = std::all_of(config.sources.begin(), config.sources.end(), [](const spec::Source& source) {
      return source.paths == std::vector{std::string{standard_input_path}};
    });
  }

  void send(const alert::Alert& alert, const rules::Rule& rule) {
    if (options_.on_alert) {
      options_.on_alert(alert);
      return;
    }
    std::optional<alert::Alert> late;
    if (const Duration delay = clock_.now() - alert.time; delay > lateness_worth_telling) {
      late.emplace(alert).late = std::chrono::floor<std::chrono::seconds>(delay);
    }
    dispatcher_.enqueue(late ? *late : alert, rule.spec.sinks);
    note_sent(late ? *late : alert);
  }

  void note_sent(const alert::Alert& alert) {
    reporter_.note_sent(alert);
    has_new_alerts_ = true;
  }

  // What is read but cannot be saved or delivered would pile up in memory.
  [[nodiscard]] bool may_read() const { return !commit_fault_ && !dispatcher_.congested() && !exhausted_; }

  [[nodiscard]] bool has_more() const {
    return std::any_of(feeds_.begin(), feeds_.end(), [](const Feed* feed) { return feed->has_more(); });
  }

  void fire_deadlines() {
    caught_up_ = stopped_at_ && !has_more() &&
                 pipeline_->next_timeout().value_or(SteadyTime::max()) > clock_.steady() + longest_wait_in_a_single_run;
    if (caught_up_ || deadlines_at_ <= clock_.steady()) {
      pipeline_->fire_deadlines(stopped_at_.value_or(clock_.now()));
      deadlines_at_ = clock_.steady() + deadline_period;
    }
    if (reads_only_the_pipe_ && pipe_->has_ended()) {
      pipeline_->finish();
      exhausted_ = true;
    }
  }

  // Each counts as one loss, since nobody can know all that was in it.
  bool note_lost_stores() {
    const std::uint64_t lost = store_.generation() - std::exchange(generation_, store_.generation());
    reporter_.note_lost("damaged_state", lost);
    return lost > 0;
  }

  void schedule_commit() {
    if (note_lost_stores()) {
      pipeline_->tracker().mark_unsaved();
      mutes_.mark_unsaved();
      health_->mark_unsaved();
      std::for_each(feeds_.begin(), feeds_.end(), std::mem_fn(&Feed::mark_unsaved));
    }
    std::optional<Duration> delay;
    if (dispatcher_.has_changes()) {
      delay = has_new_alerts_ ? alert_delay_in_backlog : delivery_commit_delay;
      delay = dispatcher_.congested() || (has_new_alerts_ && !has_more()) ? Duration{} : delay;
    } else if (pipeline_->tracker().has_changes() || mutes_.has_changes() || health_->has_changes() ||
               std::any_of(feeds_.begin(), feeds_.end(), std::mem_fn(&Feed::has_changes))) {
      delay = cursor_commit_delay;
    }
    if (delay && !commit_fault_) {
      commit_at_ =
          std::min(commit_at_.value_or(SteadyTime::max()), clock_.steady() + (caught_up_ ? Duration{} : *delay));
    }
  }

  // One transaction holds the cursors, the rules' state and the alerts that they gave: all of it, or none.
  void commit() {
    std::for_each(feeds_.begin(), feeds_.end(), std::mem_fn(&Feed::checkpoint));
    health_->note_losses();
    store_.commit([&](state::Transaction& transaction) {
      for (const Feed* feed : feeds_) {
        feed->save(transaction);
      }
      pipeline_->tracker().save(transaction.writer(state::Table::rules));
      mutes_.save(transaction.writer(state::Table::engine));
      health_->save(transaction.writer(state::Table::engine));
      dispatcher_.save(transaction);
    });
    dispatcher_.mark_saved();
    pipeline_->tracker().mark_saved();
    mutes_.mark_saved();
    health_->mark_saved();
    std::for_each(feeds_.begin(), feeds_.end(), std::mem_fn(&Feed::mark_saved));
    has_new_alerts_ = false;
    commit_at_.reset();
    shrink_at_ = shrink_at_.value_or(clock_.steady() + shrink_delay);
  }

  void try_commit() {
    try {
      commit();
      if (std::exchange(commit_fault_, std::nullopt)) {
        log::info("the state can be saved again; catching up");
      }
    } catch (const Error& error) {
      if (std::exchange(commit_fault_, error.what()) != error.what()) {
        log::warning(fmt::format("{}; reading waits until the state can be saved", error.what()));
      }
      dispatcher_.note_failed_commit();
      shrink_at_ = clock_.steady();
      commit_at_ = clock_.steady() + commit_retry_delay;
    }
  }

  ServiceOptions options_;
  const os::Clock& clock_ = *options_.clock;
  state::Store store_;
  deliver::Dispatcher dispatcher_;
  std::optional<Pipeline> pipeline_;
  std::optional<FileFeed> files_;
  std::optional<JournalFeed> journals_;
  std::optional<PipeFeed> pipe_;
  std::vector<Feed*> feeds_;
  Mutes mutes_;
  Reporter reporter_;
  std::optional<Health> health_;

  std::string host_;
  status::Reloads reloads_;
  TimePoint started_ = clock_.now();
  std::uint64_t generation_ = 0;
  std::optional<SteadyTime> commit_at_;
  std::optional<SteadyTime> shrink_at_;
  std::optional<std::string> commit_fault_;
  bool has_new_alerts_ = false;
  SteadyTime deadlines_at_;
  std::optional<TimePoint> stopped_at_;
  bool caught_up_ = false;
  bool reads_only_the_pipe_ = false;
  bool exhausted_ = false;
};

Service::Service(const config::Config& config, ServiceOptions options)
    : workings_(std::make_unique<Workings>(config, std::move(options))) {}

Service::~Service() = default;

void Service::reconfigure(const config::Config& config) { workings_->reconfigure(config); }
void Service::note_refused_reload(const std::string& cause) { workings_->note_refused_reload(cause); }
void Service::work() { workings_->work(); }
void Service::wait(std::span<const int> descriptors, Duration longest) { workings_->wait(descriptors, longest); }
bool Service::exhausted() const { return workings_->exhausted(); }
void Service::stop_at_present_ends() { workings_->stop_at_present_ends(); }
bool Service::caught_up() const { return workings_->caught_up(); }
bool Service::tell_all_health() { return workings_->tell_all_health(); }
std::uint64_t Service::pending() const { return workings_->pending(); }
status::Snapshot Service::status() { return workings_->status(); }
std::vector<alert::Alert> Service::recent_alerts() const { return workings_->recent_alerts(); }
void Service::mute(const std::string& glob, Duration length) { workings_->mute(glob, length); }
void Service::stop(Duration patience) { workings_->stop(patience); }

}  // namespace logtrip::engine
