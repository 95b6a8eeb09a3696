#include "reader_checkpoint.hpp"

#include "core/error.hpp"
#include "core/saved_values.hpp"

namespace logtrip::engine {

std::string pack(const ReaderCheckpoint& progress) {
  Packer packer;
  const DoneMarks& done = progress.done;
  pack_all(packer, progress.position.line, done.plain[0], done.plain[1], done.timed[0], done.timed[1]);
  packer.number(static_cast<std::uint64_t>(progress.encoding));
  pack_all(packer, progress.clock.latest, progress.clock.written);
  packer.flag(progress.clock.has_seen_records);
  packer.number(done.early.size());
  for (const EarlyAlert& early : done.early) {
    pack_all(packer, early.offset, early.rule);
  }
  progress.habit.pack(packer);
  progress.clock.skew.pack(packer);
  packer.number(progress.carried.size());
  for (const decode::SplitLine& line : progress.carried) {
    packer.flag(line.channel == decode::Channel::err);
    pack_all(packer, line.text, line.time);
  }
  packer.number(static_cast<std::uint64_t>(progress.line_ends.kind)).flag(progress.line_ends.follows_cr);
  packer.number(progress.last_pause);
  return packer.bytes();
}

ReaderCheckpoint unpack_reader_checkpoint(std::uint64_t offset, std::string_view bytes) {
  ReaderCheckpoint progress{.position = {.offset = offset, .line = std::nullopt}};
  Unpacker unpacker{bytes};
  DoneMarks& done = progress.done;
  unpack_all(unpacker, progress.position.line, done.plain[0], done.plain[1], done.timed[0], done.timed[1]);
  const std::uint64_t encoding = unpacker.number();
  if (encoding > static_cast<std::uint64_t>(decode::Encoding::utf16_big)) {
    throw Error{"a cursor names an unknown encoding"};
  }
  progress.encoding = static_cast<decode::Encoding>(encoding);
  unpack_all(unpacker, progress.clock.latest, progress.clock.written);
  progress.clock.has_seen_records = unpacker.flag();
  for (std::uint64_t left = unpacker.number(); left > 0; --left) {
    EarlyAlert& early = done.early.emplace_back();
    unpack_all(unpacker, early.offset, early.rule);
  }
  if (unpacker.at_end()) {
    return progress;
  }
  progress.habit = decode::TimestampHabit::unpack(unpacker);
  progress.clock.skew.unpack(unpacker);
  for (std::uint64_t left = unpacker.number(); left > 0; --left) {
    decode::SplitLine& line = progress.carried.emplace_back();
    line.channel = unpacker.flag() ? decode::Channel::err : decode::Channel::out;
    unpack_all(unpacker, line.text, line.time);
  }
  if (unpacker.at_end()) {
    return progress;
  }
  const std::uint64_t line_end = unpacker.number();
  if (line_end > static_cast<std::uint64_t>(decode::LineEnd::any)) {
    throw Error{"a cursor names an unknown line end"};
  }
  progress.line_ends = {static_cast<decode::LineEnd>(line_end), unpacker.flag()};
  progress.last_pause = unpacker.number();
  return progress;
}

}  // namespace logtrip::engine
