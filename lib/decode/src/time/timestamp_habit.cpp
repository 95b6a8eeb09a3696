#include "decode/timestamp_habit.hpp"

#include "core/error.hpp"

namespace logtrip::decode {
namespace {

constexpr std::uint64_t sightings_of_second_format = 3;
constexpr std::uint64_t run_of_new_format = 8;
constexpr Duration small_step = std::chrono::minutes{5};
constexpr unsigned max_samples = 64;

}  // namespace

bool TimestampHabit::believes(const TimestampLocation& place, TimePoint time, TimePoint file_changed) {
  if (!is_settled_) {
    is_settled_ = place.is_evident || usual_.resembles(place);
    usual_ = place;
  } else if (usual_.resembles(place)) {
    rival_run_ = 0;
  } else if (!believes_stray(place, time, file_changed)) {
    return false;
  }
  last_believed_ = time;
  return true;
}

bool TimestampHabit::believes_stray(const TimestampLocation& place, TimePoint time, TimePoint file_changed) {
  if (place.is_indented) {
    return false;  // it goes on from the line above
  }
  if (!rival_.resembles(place)) {
    rival_ = place;
    rival_sightings_ = rival_run_ = 0;
  }
  ++rival_sightings_;
  // No line is written after its file's last change, so a list of dates to come is no new format.
  rival_run_ = place.is_evident || time <= file_changed + small_step ? rival_run_ + 1 : 0;
  if (rival_run_ == run_of_new_format) {
    usual_ = place;
    rival_sightings_ = rival_run_ = 0;
    return true;
  }
  const auto is_near = [&](TimePoint other) { return std::chrono::abs(time - other) <= small_step; };
  const bool keeps_step = is_near(file_changed) || (last_believed_ && is_near(*last_believed_));
  return place.is_evident || (keeps_step && rival_sightings_ >= sightings_of_second_format);
}

bool TimestampHabit::wants_a_sample() {
  const bool wanted = !is_settled_ && samples_ < max_samples;
  samples_ += wanted ? 1 : 0;
  return wanted;
}

void TimestampHabit::pack(Packer& packer) const {
  packer.flag(is_settled_);
  if (is_settled_) {
    packer.number(static_cast<std::uint64_t>(usual_.kind)).number(usual_.form).number(usual_.words).number(usual_.lead);
  }
}

TimestampHabit TimestampHabit::unpack(Unpacker& unpacker) {
  TimestampHabit habit;
  habit.is_settled_ = unpacker.flag();
  if (habit.is_settled_) {
    const std::uint64_t kind = unpacker.number();
    if (kind > static_cast<std::uint64_t>(TimestampLocation::Kind::text)) {
      throw Error{"a cursor names an unknown location for timestamps"};
    }
    habit.usual_ = {.kind = static_cast<TimestampLocation::Kind>(kind),
                    .form = unpacker.number(),
                    .words = unpacker.number(),
                    .lead = unpacker.number()};
  }
  return habit;
}

}  // namespace logtrip::decode
