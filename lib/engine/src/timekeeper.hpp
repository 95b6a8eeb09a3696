// Reads the stamps of one file's lines into its clock: every one if a rule over time needs that, else as few as it can.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "decode/fields.hpp"
#include "file_clock.hpp"
#include "plan.hpp"

namespace logtrip::engine {

class Timekeeper {
 public:
  Timekeeper(const FileClock& clock, const decode::StampHabit& habit) : clock_(clock), habit_(habit) {}

  [[nodiscard]] FileClock& clock() { return clock_; }
  [[nodiscard]] const FileClock& clock() const { return clock_; }
  [[nodiscard]] const decode::StampHabit& habit() const { return habit_; }
  // Of the first stamped record, once.
  [[nodiscard]] std::optional<TimePoint> take_first_time() { return std::exchange(first_time_, std::nullopt); }

  void begin_block(SourcePlan& source, const FileClock::Block& block);
  // The record's time.
  TimePoint take(const decode::Record& record, decode::LineFields& fields);
  // Lines that no rule wants. They must stay until the next call.
  void pass_over(std::string_view whole_lines);
  void end_block(const std::string& file);

 private:
  static constexpr std::size_t max_look_back_lines = 2000;

  std::optional<TimePoint> stamp_of(const decode::Record& record, decode::LineFields& fields);
  bool is_in_repeated_hour(TimePoint stamp, const decode::Record& record, decode::LineFields& fields);
  TimePoint observe(std::optional<TimePoint> stamp);
  void read_all(std::string_view whole_lines);
  void look_back();

  FileClock clock_;
  decode::StampHabit habit_;
  bool after_pause_ = true;  // no stamp was seen since the start, or since the file was idle
  SourcePlan* source_ = nullptr;
  FileClock::Block block_;
  std::string_view passed_;
  std::optional<TimePoint> last_stamp_;  // of this block
  std::optional<TimePoint> first_time_;
  std::optional<TimePoint> plain_minute_;  // one that is known not to repeat
  std::size_t look_back_credit_ = max_look_back_lines;
};

}  // namespace logtrip::engine
