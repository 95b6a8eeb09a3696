#include "sinks/file_sink.hpp"

#include <optional>
#include <utility>

#include "core/error.hpp"
#include "core/saved.hpp"

namespace logtrip::deliver {
namespace {

// The device is left out, since its number can change over a reboot.
std::string position_in(const AlertFile& file, std::uint64_t offset) {
  return Packer{}.number(file.inode()).number(offset).bytes();
}

// Nothing if the position is not one in this file.
std::optional<std::uint64_t> offset_in(const AlertFile& file, std::string_view position) {
  Unpacker values{position};
  if (values.at_end() || values.number() != file.inode()) {
    return std::nullopt;
  }
  const std::uint64_t offset = values.number();
  return offset <= file.size() ? std::optional{offset} : std::nullopt;
}

}  // namespace

FileSink::FileSink(const spec::FileSink& settings)
    : LineSink(settings.format, alert::Colour::off), settings_(settings), file_(settings.path) {}

void FileSink::begin(const std::string& position) {
  LineSink::begin(position);
  const bool position_is_new = std::exchange(window_, {}).took_new_position;
  const bool was_in_doubt = std::exchange(in_doubt_, true);
  file_.refresh();
  if (file_.is_stream()) {
    return;
  }
  const std::optional<std::uint64_t> offset = offset_in(file_, position);
  const bool has_grown = offset && *offset < file_.size();
  if (has_grown && was_in_doubt) {
    window_ = {.step = Step::comparing, .offset = *offset};
  } else if (!offset || (has_grown && !position_is_new)) {
    take_new_position();
  } else {
    // If it has grown again, someone else keeps writing to it, and waiting for them to stop could take for ever.
    file_.end_last_line();
    window_.offset = file_.size();
  }
}

void FileSink::take_new_position() {
  file_.end_last_line();
  window_.offset = file_.size();
  window_.took_new_position = true;
  window_.step = Step::done;
}

void FileSink::take_line(std::string_view line) {
  if (file_.is_stream()) {
    buffer_ += line;
  } else if (window_.step == Step::comparing) {
    compare(line);
  } else {
    append(line);
  }
}

void FileSink::compare(std::string_view line) {
  const std::string found = file_.read(window_.offset, line.size());
  if (found == line) {
    ++window_.lines_found;
    window_.offset += line.size();
    window_.step = window_.offset < file_.size() ? Step::comparing : Step::appending;
  } else if (line.starts_with(found)) {
    buffer_ += line.substr(found.size());
    window_.step = Step::appending;
  } else {
    take_new_position();
  }
}

void FileSink::append(std::string_view line) {
  const std::uint64_t size = file_.size() + buffer_.size();
  const bool fits = !settings_.max_size || size == 0 || size + line.size() <= *settings_.max_size;
  const bool all_acknowledged = buffer_.empty() && window_.lines_found == 0;
  if (!fits && !window_.rotation_failed && (!all_acknowledged || rotate())) {
    window_.step = Step::done;
  } else {
    buffer_ += line;
  }
}

bool FileSink::rotate() {
  const int fault = file_.rotate(settings_.max_files);
  if (fault == 0) {
    warned_of_rotation_ = false;
    file_.refresh();
    take_new_position();
    return true;
  }
  // A file that is too large is better than alerts that nobody sees.
  window_.rotation_failed = true;
  if (!std::exchange(warned_of_rotation_, true)) {
    receipt_.warning = "cannot rotate " + file_.path() + ", so it grows past max_size: " + system_reason(fault);
  }
  return false;
}

void FileSink::flush_() {
  if (file_.is_stream()) {
    flush_to_stream(file_.descriptor(), file_.path());
    return;
  }
  const Written written = write_buffer(file_.descriptor());
  const std::uint64_t end = written.lines > 0 ? file_.size() + written.line_bytes : window_.offset;
  if (written.fault != 0) {
    file_.cut(file_.size() + written.bytes, end);
  }
  const std::size_t lines = window_.lines_found + written.lines;
  if (const int fault = lines > 0 ? file_.sync() : 0; fault != 0) {
    // They could be read back from the cache, though the disk does not have them.
    file_.cut(end, window_.offset);
    throw system_fault("cannot write to " + file_.path(), fault);
  }
  receipt_.lines = lines;
  receipt_.position = position_in(file_, end);
  if (written.fault != 0) {
    throw system_fault("cannot write to " + file_.path(), written.fault);
  }
  in_doubt_ = window_.step == Step::comparing;
}

}  // namespace logtrip::deliver
