#include "decode/audit_events.hpp"

#include <cmath>

#include "parse/audit_line.hpp"

namespace logtrip::decode {
namespace {

// As auditd's own end_of_event_timeout.
constexpr double event_timeout_seconds = 2;
// An event has the time at which its system call began, so its neighbours' times alone do not show it to be over.
constexpr std::uint64_t least_lines_behind_event = 16;

// What a program sends, and what auditd says of itself, takes one line.
bool is_whole_event(const parse::AuditLine& line) {
  return line.type.starts_with("DAEMON_") || line.pairs.find(" msg='") != std::string_view::npos;
}

}  // namespace

void AuditEvents::take(const Record& line, const Handler& on_record) {
  if (line.overflow != nullptr) {
    close(on_record);
    on_record(line);
    return;
  }
  ++lines_taken_;
  const std::optional<parse::AuditLine> audit = parse::audit_line(line.text);
  const std::string key = audit ? std::string{audit->event}.append(" ").append(audit->node) : std::string{};
  const auto open = open_.find(key);
  latest_time_ = audit ? parse_number(audit->time).value_or(0) : latest_time_;
  if (audit && audit->type == "EOE") {
    // It says only that the event is over, and auditd itself leaves it out of its log.
    if (open != open_.end()) {
      complete(*open->second);
    }
  } else if (audit && open != open_.end() && open->second->line_count < max_record_lines &&
             open->second->text.size() + line.text.size() < max_record_size) {
    Event& event = *open->second;
    event.text.append("\n").append(line.text);
    held_bytes_ += line.text.size() + 1;
    event.record.end = std::max(event.record.end, line.end);
    event.record.may_match |= line.may_match;
    event.last_line = lines_taken_;
    ++event.line_count;
    held_.splice(held_.end(), held_, open->second);
    if (audit->type == "PROCTITLE") {
      complete(event);
    }
  } else {
    if (open != open_.end()) {
      complete(*open->second);
    }
    const auto event = begin_event(line);
    if (audit && !is_whole_event(*audit)) {
      event->key = key;
      open_.emplace(key, event);
    }
  }
  while (!held_.empty() && is_due(held_.front())) {
    give_first(on_record);
  }
}

AuditEvents::Events::iterator AuditEvents::begin_event(const Record& line) {
  held_bytes_ += line.text.size();
  return held_.insert(held_.end(),
                      {.record = line,
                       .text = std::string{line.text},
                       .wrapper_fields = line.wrapper_fields != nullptr ? *line.wrapper_fields : NamedValues{},
                       .time = latest_time_,
                       .last_line = lines_taken_});
}

void AuditEvents::complete(Event& event) {
  open_.erase(event.key);
  event.key.clear();
}

bool AuditEvents::is_due(const Event& event) const {
  return event.key.empty() || held_.size() > max_held_events || held_bytes_ > max_held_event_bytes ||
         (lines_taken_ - event.last_line >= least_lines_behind_event &&
          std::abs(latest_time_ - event.time) > event_timeout_seconds);
}

void AuditEvents::give_first(const Handler& on_record) {
  complete(held_.front());
  Event event = std::move(held_.front());
  held_.pop_front();
  held_bytes_ -= event.text.size();
  event.record.text = event.text;
  event.record.wrapper_fields = event.record.wrapper_fields != nullptr ? &event.wrapper_fields : nullptr;
  on_record(event.record);
}

void AuditEvents::close(const Handler& on_record) {
  while (!held_.empty()) {
    give_first(on_record);
  }
}

Position AuditEvents::earliest(Position position) const {
  for (const Event& event : held_) {
    position = earlier(position, event.record.start);
  }
  return position;
}

}  // namespace logtrip::decode
