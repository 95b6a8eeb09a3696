// How far time has come in one file, and how wrong its stamps are known to be. This much is saved with its cursor.
#pragma once

#include <optional>

#include "core/saved.hpp"

namespace logtrip::engine {

// How far stamps were behind real time in the lines that were read as they were written. A file may have many senders.
class Skew {
 public:
  void observe(Duration lag, TimePoint now);
  // The lag that is nearest to none.
  [[nodiscard]] Duration of_best_sender() const { return best_.lag; }
  // How much further behind the slowest sender is.
  [[nodiscard]] Duration spread() const { return worst_.lag - std::min(best_.lag, worst_.lag); }

  void pack(Packer& packer) const;
  void unpack(Unpacker& unpacker);

 private:
  struct Sighting {
    Duration lag{};
    TimePoint time;
  };

  Sighting best_;
  Sighting worst_;
};

struct FileClock {
  std::optional<TimePoint> latest;  // none until a stamp has been believed
  TimePoint written;                // in real time, when `latest` was
  bool has_seen_records = false;
  Skew skew;

  // For a file that has been read to its end: its clock plus the real time since that was written.
  [[nodiscard]] std::optional<TimePoint> run_on(TimePoint now) const;
};

}  // namespace logtrip::engine
