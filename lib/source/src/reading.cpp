#include "reading.hpp"

#include <algorithm>
#include <optional>
#include <string_view>

#include "placement.hpp"

namespace logtrip::source {
namespace {

struct Piece {
  std::size_t size = 0;
  bool is_last = false;
};

// Throws Fault, with `overtaken` if the file is not the stream's any more.
Piece read_proven(Stream& stream, Content& content, std::span<char> buffer) {
  Fingerprint& print = stream.print;
  const std::uint64_t offset = stream.status.offset;
  if (stream.outran_its_copy()) {
    return {.is_last = true};
  }
  const bool extends = offset == print.length;
  if (!extends) {
    buffer = buffer.first(std::min<std::uint64_t>(buffer.size(), print.length - offset));
  }

  // An archive never changes, and cannot step back far. In a plain file the proof must come after the bytes, or a
  // truncation could fall between the two.
  std::optional<Window> last;
  if (stream.packed && extends) {
    last.emplace(content, print.length);
  }
  const std::string_view bytes{buffer.data(), content.read_at(offset, buffer)};
  const bool is_short = bytes.size() < buffer.size();
  if (!stream.packed) {
    last.emplace(content, print.length);
    // Amid a backlog the tail is proof enough; the start is checked each time that the end is reached.
    const bool checks_start = is_short && print.length > window_size;
    if (!print.ends_with(*last) || (checks_start && !print.starts_like(content)) || (is_short && !extends) ||
        (print.length == 0 && bytes.starts_with('\0') && content.leading_hole() > 0)) {
      throw Fault{stream.location, overtaken};
    }
    // An archive under a name that does not say so.
    if (offset == 0 && packing_of(bytes).value_or(Packing::none) != Packing::none) {
      return {.is_last = true};
    }
  }
  if (extends && !bytes.empty()) {
    print.extend(last->bytes(), bytes);
  }
  return {.size = bytes.size(), .is_last = is_short};
}

void reach_end(Ledger& ledger, Stream& stream, bool gave_bytes) {
  ledger.rest(stream, true);
  stream.status.size = stream.status.offset;
  if (stream.packed) {
    // A damaged archive may only be half written, so it gets the time that any rotated file gets.
    if (!gave_bytes && !stream.content->damage()) {
      ledger.end(stream);
    } else if (gave_bytes) {
      ledger.wake(stream);
    }
    return;
  }
  if (gave_bytes && stream.status.offset > stream.file.size) {
    if (const os::Outcome<os::FileInfo> info = stream.content->inspect()) {
      ledger.notice(stream, info.value);
    }
  }
}

std::size_t read_once(Ledger& ledger, Stream& stream, std::span<char> buffer) {
  const Piece piece = read_proven(stream, ledger.descriptors().open(stream), buffer);
  stream.problem.reset();
  stream.status.readable = true;
  stream.status.offset += piece.size;
  stream.status.size = std::max(stream.status.size, stream.status.offset);
  if (piece.size > 0) {
    // The file was inspected before it was proven, so that size was this content's, unless the proof is weak.
    const bool has_more = !piece.is_last && stream.print.is_strong();
    stream.known_size = has_more ? std::max(stream.known_size, stream.status.size) : stream.print.length;
    if (stream.file.size <= stream.print.length && !stream.packed) {
      stream.written = stream.file.modified;
    }
    ledger.mark_active(stream);
    ledger.touch(stream);
  }
  if (piece.is_last) {
    reach_end(ledger, stream, piece.size > 0);
  } else {
    ledger.wake(stream);
  }
  return piece.size;
}

}  // namespace

std::size_t read_stream(Surroundings& around, Stream& stream, std::span<char> buffer) {
  for (bool placed = false; stream.is_active() && !buffer.empty(); placed = true) {
    try {
      return read_once(around.ledger, stream, buffer);
    } catch (const Fault& fault) {
      around.ledger.rest(stream, false);
      if (fault.error != overtaken) {
        stream.status.readable = false;
        complain(stream.problem, *stream.log->source, {stream.status.path, fault.error});
        // A descriptor that has gone stale, as on NFS, never recovers.
        if (fault.error == ESTALE) {
          around.ledger.descriptors().close(stream);
        }
        break;
      }
    }
    if (placed) {
      stream.log->due = true;
      hurry(*stream.log->source, around.clock);
      break;
    }
    around.directories.next_round();
    if (!place_streams(around, *stream.log)) {
      break;
    }
  }
  return 0;
}

}  // namespace logtrip::source
