// All that a rule over time remembers about one key. docs/state.md describes the stored form.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "rules/hit.hpp"
#include "window.hpp"

namespace logtrip::rules {

// Evidence that waits is kept packed: it is several times smaller so, and ready to be stored.
class KeptEvidence {
 public:
  KeptEvidence() = default;
  explicit KeptEvidence(const Evidence& evidence);
  explicit KeptEvidence(std::string bytes) : bytes_(std::move(bytes)) {}

  [[nodiscard]] bool empty() const { return bytes_.empty(); }
  [[nodiscard]] const std::string& bytes() const { return bytes_; }
  // Blank if nothing is kept. Throws Error for damaged bytes.
  [[nodiscard]] Evidence unpack() const;

 private:
  std::string bytes_;
};

// Times are those at which something began, so a changed duration applies to what is already under way.
struct KeyState {
  std::uint64_t key = 0;
  TimePoint touched;  // by the clock, not by a record's own time

  Window window;

  std::optional<TimePoint> waiting_since;
  std::optional<TimePoint> lapsed_since;  // the start of the last wait that ran out, until a record settles it
  KeptEvidence start;                     // what began the wait; empty for an absence that has seen no match yet
  std::optional<TimePoint> start_stamp;   // its stamp, if that was not believed
  std::optional<TimePoint> muted_until;   // the wait ran out during a mute, and nobody has been told yet
  bool open = false;                      // an alert was sent that a `resolved` must follow
  std::string opened_on;                  // the host that it named, which is part of the incident's id
  std::optional<TimePoint> last_heard;    // the latest answer, or the latest match of an absence
  KeptEvidence spare_answer;              // that answer, if no start had come before it

  std::optional<TimePoint> cooling_since;
  std::uint64_t held = 0;
  KeptEvidence last_held;
  std::vector<std::string> held_samples;
  std::optional<TimePoint> held_late_since;  // the clock had passed the cooldown when the first was held
  std::vector<TimePoint> sent_out_of_turn;   // in order; each starts a cooldown when the clock gets there
};

// Moves the times of the key's waits so that `from`, or its own latest time if that is later, becomes `to`. Says
// whether that changed anything.
bool set_clock(KeyState& state, TimePoint from, TimePoint to);

[[nodiscard]] std::string pack(const KeyState& state);
// Throws Error for damaged bytes.
[[nodiscard]] KeyState unpack_key_state(std::string_view bytes);

}  // namespace logtrip::rules
