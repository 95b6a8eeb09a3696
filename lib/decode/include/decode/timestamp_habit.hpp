// Where one file's lines have their timestamps, so that a time which a message only mentions is not taken for one.
#pragma once

#include <cstdint>
#include <optional>

#include "core/saved.hpp"
#include "core/time.hpp"

namespace logtrip::decode {

struct TimestampLocation {
  enum class Kind : std::uint8_t { start, access_log, field, text };

  Kind kind = Kind::start;
  std::uint64_t form = 0;   // a hash of the field's name, or of the timestamp's layout and the marks in front of it
  std::uint64_t words = 0;  // how many come before it
  std::uint64_t lead = 0;   // a hash of the last of them
  bool is_evident = true;   // a timestamp here is its line's own, whatever the file
  bool is_indented = false;

  // A header's words vary in number or in spelling, but seldom in both.
  [[nodiscard]] bool resembles(const TimestampLocation& other) const {
    return kind == other.kind && form == other.form && (words == other.words || lead == other.lead);
  }
};

class TimestampHabit {
 public:
  // Null until an evident timestamp, or two in one place, have shown it.
  [[nodiscard]] const TimestampLocation* place() const { return is_settled_ ? &usual_ : nullptr; }

  // Whether to take the best timestamp of a line for that line's time. It learns from each one that it is shown.
  [[nodiscard]] bool believes(const TimestampLocation& place, TimePoint time, TimePoint file_changed);

  // Whether it is still worth showing it a line that is read for nothing else. Each call counts as one.
  [[nodiscard]] bool wants_a_sample();

  void pack(Packer& packer) const;
  // Throws Error for damaged bytes.
  [[nodiscard]] static TimestampHabit unpack(Unpacker& unpacker);

 private:
  bool believes_stray(const TimestampLocation& place, TimePoint time, TimePoint file_changed);

  TimestampLocation usual_;
  bool is_settled_ = false;
  std::optional<TimePoint> last_believed_;
  // The latest other place, which may be a second format of the file, or its new one.
  TimestampLocation rival_;
  std::uint64_t rival_sightings_ = 0;
  std::uint64_t rival_run_ = 0;  // of those, since the last timestamp in the usual place
  unsigned samples_ = 0;
};

}  // namespace logtrip::decode
