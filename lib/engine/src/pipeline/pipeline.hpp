// From the bytes of many files to alerts. Every driver runs this one pipeline, which is why a replay predicts a live
// run.
//
// Readers find hits on their own. The pipeline hands those to the rules in time order across files, and moves the
// rules' time only as far as every file has been read.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <set>
#include <string>

#include "mutes.hpp"
#include "os/clock.hpp"
#include "reader/reader.hpp"
#include "rules/tracker.hpp"

namespace logtrip::engine {

inline constexpr std::size_t full_block_size = 256 * kibibyte;

struct PipelineOptions {
  Settings settings;
  Pace pace = Pace::replay;
  rules::Tracker::Memory memory = rules::Tracker::Memory::passing;
  std::function<void(const alert::Alert&, const rules::Rule&)> on_alert;
  const Mutes* mutes = nullptr;  // must outlive the pipeline
  std::function<void(const alert::Alert&)> on_muted;
};

struct SourceCounts {
  std::uint64_t lines = 0;
  std::uint64_t bytes = 0;
};

// Rises in the order in which readers are opened.
using ReaderId = std::uint64_t;

class Pipeline {
 public:
  // Throws Error. The clock must outlive it.
  Pipeline(const config::Config& config, const os::Clock& clock, PipelineOptions options);

  // Changes nothing if it throws. Readers of sources that are gone are closed.
  void reconfigure(const config::Config& config);

  // Before each round of live reading. Notices that the machine's clock was set, or that reading has stood still.
  void begin_turn();

  // Throws Error for an unknown source.
  [[nodiscard]] ReaderId open(const std::string& source, const std::string& file, const ReaderCheckpoint& start = {});
  [[nodiscard]] bool is_open(ReaderId id) const { return readers_.contains(id); }
  [[nodiscard]] Reader& reader(ReaderId id) { return *readers_.at(id).reader; }
  // How many bytes to feed next; 0 while the file must wait for others to catch up with it.
  [[nodiscard]] std::size_t next_read_size(ReaderId id) const;
  void feed(ReaderId id, std::string_view block, TimePoint modified, const decode::Selection* ahead = nullptr);
  void feed(ReaderId id, const decode::Record& record);
  void set_input_state(ReaderId id, InputState input_state);
  // Hits that it still holds are dropped.
  void close(ReaderId id);

  // Gives the rules every hit whose turn has come.
  void release_hits();
  // Lets idle files give up waiting for more lines.
  void time_out();
  [[nodiscard]] std::optional<SteadyTime> next_timeout() const;
  // Fires the deadlines that every file has been read past. Costs O(files).
  void fire_deadlines(TimePoint now);
  [[nodiscard]] bool has_deadlines() const;
  // Starts the absences that have never run, and suspends those whose sources may be missing and are.
  void begin_absences(TimePoint time);
  // No more records will come, and all hits have been delivered.
  void finish();

  [[nodiscard]] CompiledConfig& compiled() { return *compiled_; }
  [[nodiscard]] rules::Tracker& tracker() { return tracker_; }
  [[nodiscard]] const std::map<std::string, SourceCounts>& counts() const { return counts_; }
  // What could not be looked at, since the start. Every reason is there from the start.
  [[nodiscard]] const status::Losses& losses() const { return losses_; }

 private:
  struct Slot {
    std::unique_ptr<Reader> reader;
    std::size_t block_size = 0;
  };

  // Where the clock of a lane's rules stands, by its files' clocks as they run on.
  struct LaneClock {
    std::optional<TimePoint> stamped;
    bool is_live = false;             // `stamped` comes from lines that were read as they were written
    bool has_unstamped_file = false;  // which runs on real time
    bool has_backlog = false;
  };

  [[nodiscard]] Moment moment() const { return turn_.value_or(Moment{clock_.now(), clock_.steady()}); }
  void send_alerts();
  [[nodiscard]] std::vector<LaneClock> lane_clocks(const Moment& moment) const;
  void follow_clock_step(const Moment& before, Duration step);
  template <typename Input>
  void feed_reader(Reader& reader, TimePoint modified, const Input& input);
  void count_losses(Reader& reader);
  void keep_watermark(const Reader& reader);
  void release_front(Reader& reader);
  void release_in_order(std::span<Reader* const> group);
  void release_early(Reader& reader);

  const os::Clock& clock_;
  PipelineOptions options_;
  std::shared_ptr<CompiledConfig> compiled_;
  rules::Tracker tracker_;
  std::map<ReaderId, Slot> readers_;
  std::set<ReaderId> active_;  // all but those that are idle and wait for nothing
  ReaderId next_id_ = 0;
  std::size_t queued_hits_ = 0;                              // as of the last release_hits(), plus what was fed since
  std::vector<std::optional<TimePoint>> closed_watermarks_;  // by lane, in a replay
  std::map<std::string, SourceCounts> counts_;
  status::Losses losses_;
  std::optional<Moment> turn_;                         // live lines of one turn arrive at one time
  bool has_stood_still_ = false;                       // before this turn
  std::optional<std::vector<LaneClock>> lane_clocks_;  // in this turn, once a file that lags has needed them
  bool files_changed_ = false;                         // since absences were last begun or suspended
  std::vector<bool> suspended_;                        // by lane
  std::uint64_t id_seed_ = 0;
};

}  // namespace logtrip::engine
