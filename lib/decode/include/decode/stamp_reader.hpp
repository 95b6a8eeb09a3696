// Reads a record's own time, in the way that its source says.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "core/time.hpp"
#include "decode/fields.hpp"
#include "decode/record.hpp"
#include "spec/source.hpp"

namespace logtrip::decode {

// What settles a stamp that leaves something out.
struct StampContext {
  TimePoint file_changed;          // a stamp with no year is at most a day later than this
  std::optional<TimePoint> clock;  // in a repeated hour, the reading nearest to this wins
};

class Zone;

// Used from one thread: it remembers its last look-up in the zone.
class StampReader {
 public:
  // Throws Error for an unknown zone.
  explicit StampReader(spec::Timestamp settings);

  [[nodiscard]] std::optional<TimePoint> read(const Record& record, LineFields& fields, const StampContext& context);

 private:
  std::optional<TimePoint> read_text(std::string_view text, const StampContext& context);
  std::optional<TimePoint> read_structured(std::string_view text, LineFields& fields, const StampContext& context);

  spec::Timestamp settings_;
  std::shared_ptr<Zone> zone_;
};

}  // namespace logtrip::decode
