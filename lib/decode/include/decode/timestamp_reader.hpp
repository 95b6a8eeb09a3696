// Reads a record's own time, in the way that its source says.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "core/time.hpp"
#include "decode/fields.hpp"
#include "decode/record.hpp"
#include "decode/settings.hpp"
#include "decode/timestamp_habit.hpp"

namespace logtrip::decode {

// What settles a timestamp that leaves something out.
struct TimestampContext {
  TimePoint file_changed;          // a timestamp with no year is at most a day later than this
  std::optional<TimePoint> clock;  // in a repeated hour, the reading nearest to this wins
  // A daemon has just started on the file, or has waited for it, so `file_changed` may know that hour better.
  bool after_pause = false;
  TimestampHabit* habit = nullptr;  // the file's, which learns from the read; with none, each line is judged alone
};

class TimestampShortcut;
class Zone;

// One that leaves nothing out, so it means the same on the next line.
struct KnownTimestamp {
  std::string text;
  TimePoint time;
};

// Used from one thread: it remembers the last minute that it read.
class TimestampReader {
 public:
  // Throws Error for an unknown zone.
  explicit TimestampReader(TimestampSettings settings, parse::ParserPtr parser = parse::auto_parser());

  [[nodiscard]] std::optional<TimePoint> read(const Record& record, LineFields& fields,
                                              const TimestampContext& context);

  // For far less work, the time of a text that has no wrapper, if it is of the last one's minute and place. False if
  // read() must decide.
  [[nodiscard]] bool recall(std::string_view text, TimePoint file_changed, TimestampHabit& habit,
                            TimePoint& time) const;

 private:
  TimestampSettings settings_;
  parse::ParserPtr parser_;
  KnownTimestamp last_parsed_;
  std::shared_ptr<Zone> zone_;
  std::shared_ptr<TimestampShortcut> shortcut_;
};

}  // namespace logtrip::decode
