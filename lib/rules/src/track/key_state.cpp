#include "key_state.hpp"

#include <algorithm>
#include <array>

#include "core/saved_values.hpp"

namespace logtrip::rules {

KeptEvidence::KeptEvidence(const Evidence& evidence) {
  const alert::Alert& draft = evidence.draft;
  Packer packer;
  pack_all(packer, draft.count, draft.source, draft.file, draft.offset, draft.line, draft.text, draft.text_offset,
           draft.key, draft.fields, draft.labels, draft.before, draft.after, draft.samples, evidence.values);
  packer.number(draft.matches.size());
  for (const alert::Match& match : draft.matches) {
    pack_all(packer, match.pattern, match.start, match.end);
  }
  bytes_ = packer.bytes();
}

Evidence KeptEvidence::unpack() const {
  Evidence evidence;
  if (empty()) {
    return evidence;
  }
  alert::Alert& draft = evidence.draft;
  Unpacker unpacker{bytes_};
  unpack_all(unpacker, draft.count, draft.source, draft.file, draft.offset, draft.line, draft.text, draft.text_offset,
             draft.key, draft.fields, draft.labels, draft.before, draft.after, draft.samples, evidence.values);
  for (std::uint64_t left = unpacker.number(); left > 0; --left) {
    alert::Match& match = draft.matches.emplace_back();
    unpack_all(unpacker, match.pattern, match.start, match.end);
  }
  return evidence;
}

bool set_clock(KeyState& state, TimePoint from, TimePoint to) {
  const std::array times{&state.waiting_since, &state.lapsed_since, &state.last_heard, &state.cooling_since,
                         &state.held_late_since};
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

std::string pack(const KeyState& state) {
  Packer packer;
  pack_all(packer, state.key, state.touched, state.waiting_since, state.lapsed_since, state.last_heard,
           state.cooling_since, state.held, state.held_samples);
  packer.flag(state.open).text(state.start.bytes()).text(state.spare_answer.bytes()).text(state.last_held.bytes());
  state.window.pack(packer);
  pack_all(packer, state.start_stamp, state.muted_until, state.held_late_since, state.sent_out_of_turn,
           state.opened_on);
  return packer.bytes();
}

KeyState unpack_key_state(std::string_view bytes) {
  KeyState state;
  Unpacker unpacker{bytes};
  unpack_all(unpacker, state.key, state.touched, state.waiting_since, state.lapsed_since, state.last_heard,
             state.cooling_since, state.held, state.held_samples);
  state.open = unpacker.flag();
  for (KeptEvidence* kept : {&state.start, &state.spare_answer, &state.last_held}) {
    *kept = KeptEvidence{unpacker.text()};
    static_cast<void>(kept->unpack());  // damage must show now, not when a deadline fires
  }
  state.window = Window::unpack(unpacker);
  if (!unpacker.at_end()) {
    unpack_all(unpacker, state.start_stamp, state.muted_until, state.held_late_since, state.sent_out_of_turn,
               state.opened_on);
  }
  return state;
}

}  // namespace logtrip::rules
