#include "key_state.hpp"

#include <algorithm>

#include "core/saved_values.hpp"

namespace logtrip::rules {

bool set_clock(KeyState& state, TimePoint from, TimePoint to) {
  std::vector times{&state.cooldown.since};
  if (state.cooldown.held) {
    times.push_back(&state.cooldown.held->late_since);
  }
  for (const auto& detector : state.detectors) {
    if (detector) {
      std::ranges::copy(detector->clock_times(), std::back_inserter(times));
    }
  }
  from = std::max(from, state.touched);
  for (const std::optional<TimePoint>* time : times) {
    from = std::max(from, time->value_or(from));
  }
  state.touched += to - from;
  for (std::optional<TimePoint>* time : times) {
    *time = *time ? std::optional{**time + (to - from)} : std::nullopt;
  }
  return to != from;
}

std::string pack_row(const KeyState& state, const Detectors& detectors) {
  Packer packer;
  pack_all(packer, state.key, state.touched, tagged_layout, state.incident.opened_on, state.incident.muted_until,
           state.cooldown.since, state.cooldown.sent_out_of_turn);
  packer.flag(state.incident.open).flag(state.cooldown.held != nullptr);
  if (const auto& held = state.cooldown.held) {
    pack_all(packer, held->count, held->samples, held->late_since, held->last.bytes());
  }
  packer.number(detectors.size());
  for (std::size_t index = 0; index < detectors.size(); ++index) {
    Packer part;
    if (const auto& own = state.detectors.at(index)) {
      own->pack(part);
    }
    packer.text(detectors[index]->name()).text(part.bytes());
  }
  return packer.bytes();
}

void unpack_row(std::string_view row, const Detectors& detectors, KeyState& state) {
  Unpacker unpacker{row};
  unpack_all(unpacker, state.key, state.touched);
  if (unpacker.number() != tagged_layout) {
    unpack_row(row_from_version_1(row), detectors, state);
    return;
  }
  unpack_all(unpacker, state.incident.opened_on, state.incident.muted_until, state.cooldown.since,
             state.cooldown.sent_out_of_turn);
  state.incident.open = unpacker.flag();
  if (unpacker.flag()) {
    HeldAlerts& held = *(state.cooldown.held = std::make_unique<HeldAlerts>());
    unpack_all(unpacker, held.count, held.samples, held.late_since);
    held.last = KeptEvidence{unpacker};
  }
  NamedValues parts;
  unpack(unpacker, parts);
  for (std::size_t index = 0; index < detectors.size(); ++index) {
    if (const std::string* bytes = find_value(parts, detectors[index]->name());
        bytes != nullptr && state.detectors.at(index)) {
      Unpacker part{*bytes};
      state.detectors.at(index)->unpack(part);
    }
  }
}

}  // namespace logtrip::rules
