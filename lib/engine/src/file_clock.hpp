// How far time has come in one file.
#pragma once

#include <optional>

#include "core/saved.hpp"
#include "moment.hpp"

namespace logtrip::engine {

class FileClock {
 public:
  struct Block {
    Pace pace = Pace::replay;
    TimePoint now;
    TimePoint modified;
    bool follows_idleness = false;  // the file had been read to its end, so the clock has run on
  };

  // Before the records of each block.
  void begin(const Block& block);
  // Takes a record's stamp, and gives the record's time.
  TimePoint observe(std::optional<TimePoint> stamp);
  // For a test's "+5m".
  void move_on(Duration step, TimePoint now);

  // The latest time of a stamped record.
  [[nodiscard]] std::optional<TimePoint> latest() const { return latest_; }
  // Such a stamp is not believed.
  [[nodiscard]] bool is_far_ahead(TimePoint stamp) const { return stamp > block_.now + std::chrono::days{1}; }
  [[nodiscard]] bool has_seen_records() const { return has_seen_records_; }
  // For a file that has been read to its end: its latest stamp plus the real time since that was written.
  [[nodiscard]] std::optional<TimePoint> run_on(TimePoint now) const;

  void pack(Packer& packer) const;
  [[nodiscard]] static FileClock unpack(Unpacker& unpacker);
  // As it stood when it showed `latest`.
  [[nodiscard]] FileClock set_back_to(std::optional<TimePoint> latest) const;

 private:
  std::optional<TimePoint> latest_;
  TimePoint written_;
  bool has_seen_records_ = false;
  Block block_;
  std::optional<TimePoint> unstamped_;  // the time of a record with no stamp
};

}  // namespace logtrip::engine
