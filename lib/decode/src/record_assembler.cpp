#include "decode/record_assembler.hpp"

#include <algorithm>
#include <utility>

#include "wrapper.hpp"

namespace logtrip::decode {
namespace {

// The offsets of an overflow's findings count the colour codes, so a line that long keeps them.
void drop_colour(Record& line, std::string& storage) {
  if (line.overflow == nullptr) {
    line.text = without_colour(line.text, storage);
  }
}

Record record_of(const Piece& piece, Record line) {
  line.text = piece.text;
  line.channel = piece.channel;
  line.wrapper_time = piece.time;
  return line;
}

}  // namespace

std::vector<std::string> wrapper_literals() {
  return {std::string{docker_start}, std::string{docker_stream_key}, std::string{repeat_note}, " stdout ", " stderr "};
}

void pick_coloured_lines(std::string_view block, search::LineList& picked) {
  const std::size_t old_count = picked.size();
  for (std::size_t at = block.find(escape_byte); at < block.size(); at = block.find(escape_byte, picked.back().end)) {
    picked.push_back(search::line_around(block, at));
  }
  search::merge_appended(picked, old_count);
}

RecordAssembler::RecordAssembler(RecordShape shape, const std::shared_ptr<const search::TermSet>& terms,
                                 ChannelMarks breaks, Handler on_record)
    : breaks_(breaks), on_record_(std::move(on_record)) {
  reshape(std::move(shape), terms);
}

void RecordAssembler::reshape(RecordShape shape, const std::shared_ptr<const search::TermSet>& terms) {
  shape_ = std::move(shape);
  for (Lane& lane : lanes_) {
    lane.pieces.rebind(terms);
  }
}

void RecordAssembler::take(const Record& line) {
  if (shape_.raw) {
    on_record_(line);
    return;
  }
  std::string storage;
  const std::optional<Piece> piece =
      line.overflow == nullptr ? unwrap(line.text, shape_.format, storage) : std::nullopt;
  if (!piece) {
    take_unwrapped(line);
    return;
  }
  Lane& lane = lane_of(piece->channel);
  if (!lane.split) {
    if (piece->last) {
      take_unwrapped(record_of(*piece, line));
      return;
    }
    lane.split = record_of(*piece, line);
  }
  lane.split->end = line.end;
  lane.pieces.append(piece->text);
  if (piece->last) {
    close_pieces(lane);
  }
}

Record RecordAssembler::joined_pieces(Lane& lane) {
  Record line = *lane.split;
  line.overflow = lane.pieces.overflow();
  // The runtime may have cut between CR and LF.
  line.text = line.overflow == nullptr ? search::without_cr(lane.pieces.text()) : lane.pieces.text();
  return line;
}

void RecordAssembler::close_pieces(Lane& lane) {
  if (lane.split) {
    take_unwrapped(joined_pieces(lane));
    lane.split.reset();
    lane.pieces.clear();
  }
}

void RecordAssembler::take_unwrapped(Record line) {
  std::string plain;
  std::string expanded;
  drop_colour(line, plain);
  expand_repeats(line, expanded);

  Lane& lane = lane_of(line.channel);
  const bool joinable = shape_.multiline && line.overflow == nullptr;
  // A line in pieces begins before any unwrapped line that came between them.
  const bool follows = lane.open && line.start.offset >= lane.open->end;
  if (follows && joinable && lane.open->end != breaks_.at(static_cast<std::size_t>(line.channel)) &&
      lane.line_count < max_record_lines && lane.lines.size() + line.text.size() < max_record_size &&
      shape_.multiline->continues(lane.lines, line.text)) {
    lane.lines.append("\n").append(line.text);
    ++lane.line_count;
    lane.open->end = line.end;
    return;
  }
  close_lines(lane);
  if (joinable) {
    lane.open = line;
    if (line.wrapper_fields != nullptr) {
      lane.fields = *line.wrapper_fields;
    }
    lane.lines = line.text;
    lane.line_count = 1;
  } else {
    on_record_(line);
  }
}

void RecordAssembler::close_lines(Lane& lane) {
  if (lane.open) {
    Record record = *std::exchange(lane.open, std::nullopt);
    record.text = lane.lines;
    record.wrapper_fields = record.wrapper_fields == nullptr ? nullptr : &lane.fields;
    on_record_(record);
  }
}

void RecordAssembler::close_multiline() {
  for (Lane& lane : lanes_) {
    close_lines(lane);
    std::string{}.swap(lane.lines);
  }
}

void RecordAssembler::finish() {
  for (Lane& lane : lanes_) {
    close_pieces(lane);
  }
  close_multiline();
}

std::vector<SplitLine> RecordAssembler::give_up_split_lines() {
  std::vector<SplitLine> lines;
  for (Lane& lane : lanes_) {
    if (lane.split && !lane.pieces.overflowed()) {
      lines.push_back(
          {lane.split->channel, std::string{lane.pieces.text()}, lane.split->wrapper_time, lane.split->start.offset});
      lane.split.reset();
      lane.pieces.clear();
    }
  }
  return lines;
}

void RecordAssembler::begin_with(const SplitLine& line) {
  Lane& lane = lane_of(line.channel);
  // It must end past offset 0, where nothing has been dealt with.
  lane.split = Record{.end = 1, .channel = line.channel, .wrapper_time = line.time};
  lane.pieces.append(line.text);
}

void RecordAssembler::peek(const std::optional<Record>& last_line, const Handler& on_unfinished) {
  const auto show = [&](Record line) {
    std::string plain;
    if (!shape_.raw) {
      drop_colour(line, plain);
    }
    on_unfinished(line);
  };
  for (Lane& lane : lanes_) {
    if (lane.split) {
      show(joined_pieces(lane));
    }
  }
  if (!last_line) {
    return;
  }
  std::string storage;
  const bool wrapped = !shape_.raw && shape_.format != LineFormat::text && last_line->overflow == nullptr;
  if (const std::optional<Piece> piece = wrapped ? unwrap(last_line->text, shape_.format, storage) : std::nullopt) {
    if (!lane_of(piece->channel).split) {
      show(record_of(*piece, *last_line));
    }
  } else if (!wrapped || (shape_.format == LineFormat::automatic && !last_line->text.starts_with(docker_start))) {
    show(*last_line);
  }
}

bool RecordAssembler::holds_multiline() const {
  return std::any_of(lanes_.begin(), lanes_.end(), [](const Lane& lane) { return lane.open.has_value(); });
}

Position RecordAssembler::earliest(Position position) const {
  for (const Lane& lane : lanes_) {
    position = lane.split ? earlier(position, lane.split->start) : position;
    position = lane.open ? earlier(position, lane.open->start) : position;
  }
  return position;
}

}  // namespace logtrip::decode
