#include "progress.hpp"

#include "core/error.hpp"
#include "core/saved_values.hpp"

namespace logtrip::engine {

std::string pack(const Progress& progress) {
  Packer packer;
  const DoneMarks& done = progress.done;
  pack_all(packer, progress.position.line, done.plain[0], done.plain[1], done.timed[0], done.timed[1]);
  packer.number(static_cast<std::uint64_t>(progress.encoding));
  progress.clock.pack(packer);
  packer.number(done.early.size());
  for (const EarlyAlert& early : done.early) {
    pack_all(packer, early.offset, early.rule);
  }
  progress.habit.pack(packer);
  return packer.bytes();
}

Progress unpack_progress(std::uint64_t offset, std::string_view bytes) {
  Progress progress{.position = {.offset = offset, .line = std::nullopt}};
  Unpacker unpacker{bytes};
  DoneMarks& done = progress.done;
  unpack_all(unpacker, progress.position.line, done.plain[0], done.plain[1], done.timed[0], done.timed[1]);
  const std::uint64_t encoding = unpacker.number();
  if (encoding > static_cast<std::uint64_t>(decode::Encoding::utf16_big)) {
    throw Error{"a cursor names an unknown encoding"};
  }
  progress.encoding = static_cast<decode::Encoding>(encoding);
  progress.clock = FileClock::unpack(unpacker);
  for (std::uint64_t left = unpacker.number(); left > 0; --left) {
    EarlyAlert& early = done.early.emplace_back();
    unpack_all(unpacker, early.offset, early.rule);
  }
  if (!unpacker.at_end()) {
    progress.habit = decode::StampHabit::unpack(unpacker);
  }
  return progress;
}

}  // namespace logtrip::engine
