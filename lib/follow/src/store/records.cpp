#include "store/records.hpp"

#include "core/error.hpp"
#include "core/hash.hpp"
#include "core/saved.hpp"

namespace logtrip::follow {
namespace {

constexpr std::uint64_t format_version = 1;

// Keeps sums of offsets, and of times, from overflowing.
constexpr std::uint64_t max_offset = std::uint64_t{1} << 62;
constexpr Duration max_time = 20 * max_duration;

void require(bool condition) {
  if (!condition) {
    throw Error{"a saved place in a file is damaged"};
  }
}

Packer start_value() { return Packer{}.number(format_version); }

Unpacker open_value(std::string_view value) {
  Unpacker in{value};
  require(in.number() == format_version);
  return in;
}

std::uint64_t take_offset(Unpacker& in) {
  const std::uint64_t offset = in.number();
  require(offset <= max_offset);
  return offset;
}

TimePoint take_time(Unpacker& in) {
  const TimePoint time = in.time();
  require(time >= TimePoint{-max_time} && time <= TimePoint{max_time});
  return time;
}

void put(Packer& out, const os::FileId& id) { out.number(id.device).number(id.inode).time(id.born); }

os::FileId take_id(Unpacker& in) { return {.device = in.number(), .inode = in.number(), .born = in.time()}; }

void put(Packer& out, const FileNumbers& numbers) {
  out.number(numbers.size());
  for (const auto& [id, number] : numbers) {
    put(out, id);
    out.number(number);
  }
}

FileNumbers take_numbers(Unpacker& in) {
  FileNumbers numbers;
  for (std::uint64_t count = in.number(); count > 0; --count) {
    const os::FileId id = take_id(in);
    numbers[id] = in.number();
  }
  return numbers;
}

void put(Packer& out, const std::vector<std::string>& texts) {
  out.number(texts.size());
  for (const std::string& text : texts) {
    out.text(text);
  }
}

std::vector<std::string> take_texts(Unpacker& in) {
  std::vector<std::string> texts;
  for (std::uint64_t count = in.number(); count > 0; --count) {
    texts.push_back(in.text());
  }
  return texts;
}

void put(Packer& out, const Fingerprint& print) {
  out.number(print.length).text(print.first_bytes);
  for (const std::uint64_t head : print.heads) {
    out.number(head);
  }
  out.number(print.tail);
}

Fingerprint take_fingerprint(Unpacker& in) {
  Fingerprint print{.length = take_offset(in), .first_bytes = in.text()};
  for (std::uint64_t& head : print.heads) {
    head = in.number();
  }
  print.tail = in.number();
  return print;
}

}  // namespace

std::string key_of(const FollowedSource& source) { return std::string{source_prefix} + source.name; }
std::string key_of(const Log& log) { return std::string{log_prefix} + to_hex(log.id); }
std::string key_of(const Stream& stream) { return std::string{stream_prefix} + to_hex(stream.id); }

std::string pack(const FollowedSource& source) {
  Packer out = start_value();
  out.text(source.name);
  put(out, source.path_set.paths);
  put(out, source.path_set.exclude);
  put(out, source.skips);
  put(out, source.copies);
  return out.bytes();
}

FollowedSource unpack_source(std::string_view value) {
  Unpacker in = open_value(value);
  return {.name = in.text(),
          .path_set = {.paths = take_texts(in), .exclude = take_texts(in)},
          .skips = take_numbers(in),
          .copies = take_numbers(in)};
}

std::string pack(const Log& log) {
  Packer out = start_value();
  out.text(log.source->name).number(log.id).text(log.path).text(log.target).time(log.horizon);
  put(out, log.copies);
  return out.bytes();
}

StoredLog unpack_log(std::string_view value) {
  Unpacker in = open_value(value);
  return {.source = in.text(),
          .log = {.id = in.number(),
                  .path = in.text(),
                  .target = in.text(),
                  .horizon = take_time(in),
                  .copies = take_numbers(in)}};
}

std::string pack(const Stream& stream) {
  const Phase phase = stream.phase == Phase::ending ? Phase::draining : stream.phase;
  Packer out = start_value();
  out.number(stream.log->id).number(stream.id).number(static_cast<std::uint64_t>(phase)).text(stream.status.path);
  out.number(stream.checkpoint.offset).text(stream.checkpoint.progress);
  out.number(stream.status.offset).number(stream.known_size);
  put(out, stream.print);
  put(out, stream.copied);
  put(out, stream.file.id);
  out.number(stream.file.size).time(stream.file.modified).text(stream.location);
  out.flag(stream.packed).flag(stream.given_up).time(stream.written).time(stream.active);
  out.number(stream.digest.begin).number(stream.digest.end).number(stream.digest.hash).time(stream.vouched);
  return out.bytes();
}

StoredStream unpack_stream(std::string_view value) {
  Unpacker in = open_value(value);
  StoredStream stored{.log = in.number()};
  Stream& stream = stored.stream;
  stream.id = in.number();
  const std::uint64_t phase = in.number();
  require(phase <= static_cast<std::uint64_t>(Phase::retired));
  stream.phase = static_cast<Phase>(phase);
  stream.status.path = in.text();
  stream.checkpoint = {.offset = take_offset(in), .progress = in.text()};
  stream.status.offset = take_offset(in);
  stream.known_size = take_offset(in);
  stream.print = take_fingerprint(in);
  stream.copied = take_fingerprint(in);
  stream.file = {
      .kind = os::FileKind::regular, .id = take_id(in), .size = in.number(), .links = 1, .modified = take_time(in)};
  stream.location = in.text();
  stream.packed = in.flag();
  stream.given_up = in.flag();
  stream.written = take_time(in);
  stream.active = take_time(in);
  if (in.at_end()) {
    stream.digest = Digest::empty_at(stream.checkpoint.offset);
    stream.vouched = stream.file.modified;
    return stored;
  }
  stream.digest = {.begin = take_offset(in), .end = take_offset(in), .hash = in.number()};
  require(stream.digest.end - stream.digest.begin <= Digest::max_size);
  stream.vouched = take_time(in);
  return stored;
}

}  // namespace logtrip::follow
