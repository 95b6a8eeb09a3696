#include "decode/sender_records.hpp"

#include <algorithm>

#include "core/hash.hpp"
#include "time/timestamp_syntax.hpp"

namespace logtrip::decode {
namespace {

// Records that overlap without end must not hold the cursor back for ever.
constexpr std::uint64_t max_lines_read_again = 16 * max_record_lines;

std::optional<Duration> header_time(const Record& line, const parse::SyslogHeader& header) {
  if (line.wrapper_time) {
    return line.wrapper_time->time_since_epoch();
  }
  const std::optional<WrittenTimestamp> stamp = timestamp_at(header.time);
  return stamp ? std::optional{stamp->time_of_day} : std::nullopt;
}

}  // namespace

void SenderRecords::take(const Record& line, const std::optional<parse::SyslogHeader>& header,
                         const MultilineRule& rule, std::uint64_t break_at, const Handler& on_record) {
  ++lines_taken_;
  const std::string_view message = header ? header->message : line.text;
  const std::uint64_t host = header ? hash_bytes(header->host) : 0;
  const std::uint64_t sender = header ? hash_parts({header->host, header->program, header->pid}) : 0;
  const std::optional<Duration> time = header ? header_time(line, *header) : std::nullopt;
  if (time) {
    end_stale(host, *time, rule.wait());
  }
  const auto last =
      std::find_if(held_.rbegin(), held_.rend(), [&](const Held& each) { return !header || each.sender == sender; });
  if (last != held_.rend() && last->is_open && last->record.end != break_at && line.start.offset >= last->record.end &&
      last->line_count < max_record_lines && last->text.size() + line.text.size() < max_record_size &&
      rule.continues(last->messages, message)) {
    const std::string_view added = rule.drops_headers() ? message : line.text;
    last->text.append("\n").append(added);
    last->messages.append("\n").append(message);
    held_bytes_ += added.size() + 1;
    last->record.end = line.end;
    last->record.may_match |= line.may_match;
    last->time = time ? time : last->time;
    ++last->line_count;
    held_.splice(held_.end(), held_, std::prev(last.base()));
  } else {
    if (last != held_.rend() && last->sender == sender) {
      last->is_open = false;
    }
    held_bytes_ += line.text.size();
    held_.push_back({.record = line,
                     .text = std::string{line.text},
                     .messages = std::string{message},
                     .wrapper_fields = line.wrapper_fields != nullptr ? *line.wrapper_fields : NamedValues{},
                     .host = host,
                     .sender = sender,
                     .time = time,
                     .resume = line.start,
                     .resume_line = lines_taken_});
  }
  // Nothing can find a record with no header once another has begun.
  const auto is_over = [&](const Held& first) { return !first.is_open || (first.sender == 0 && held_.size() > 1); };
  while (is_over(held_.front()) || held_.size() > max_held_records || held_bytes_ > max_held_record_bytes) {
    give_first(on_record);
  }
}

// A busy log never goes quiet, so its own timestamps say when a record has waited long enough. Hosts' clocks differ,
// and so each is compared only with itself.
void SenderRecords::end_stale(std::uint64_t host, Duration time, Duration wait) {
  auto from = held_.begin();
  for (auto held = held_.begin(); held != held_.end(); ++held) {
    if (held->host != host || !held->time) {
      continue;
    }
    if (std::chrono::abs(time - *held->time) <= wait) {
      return;
    }
    for (; from != std::next(held); ++from) {
      from->is_open = false;
    }
  }
}

void SenderRecords::give_first(const Handler& on_record) {
  Held& first = held_.front();
  Record record = first.record;
  record.text = first.text;
  record.wrapper_fields = record.wrapper_fields != nullptr ? &first.wrapper_fields : nullptr;
  on_record(record);
  if (first.line_count > 1 && lines_taken_ - first.resume_line < max_lines_read_again) {
    for (Held& other : held_) {
      if (other.record.start.offset < record.end && first.resume.offset < other.resume.offset) {
        other.resume = first.resume;
        other.resume_line = first.resume_line;
      }
    }
  }
  held_bytes_ -= first.text.size();
  held_.pop_front();
}

void SenderRecords::close(const Handler& on_record) {
  while (!held_.empty()) {
    give_first(on_record);
  }
}

Position SenderRecords::earliest(Position position) const {
  for (const Held& held : held_) {
    position = earlier(position, held.resume);
  }
  return position;
}

}  // namespace logtrip::decode
