// A journal entry as a record. Entries are numbered in the order they are read, and that number serves as their offset.
#pragma once

#include <cstdint>

#include "decode/record.hpp"
#include "follow/journal.hpp"

namespace logtrip::engine {

// A turn's worth.
inline constexpr std::size_t journal_entries_per_turn = 512;

[[nodiscard]] inline decode::Record record_of(const follow::JournalEntry& entry, std::uint64_t number) {
  return {.text = entry.text,
          .start = {.offset = number, .line = std::nullopt},
          .end = number + 1,
          .wrapper_time = entry.time,
          .wrapper_fields = &entry.fields};
}

}  // namespace logtrip::engine
