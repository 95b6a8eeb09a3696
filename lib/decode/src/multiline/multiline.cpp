#include "decode/multiline.hpp"

#include <algorithm>
#include <array>

#include "core/size.hpp"
#include "core/text.hpp"
#include "search/lines.hpp"
#include "time/timestamp_syntax.hpp"

namespace logtrip::decode {
namespace {

using Kind = Multiline::Kind;

// A trace's own heading, which a logger prints under its message, and the lines that chain causes.
constexpr std::string_view java_continuation =
    R"(^(?:Caused by:|Suppressed:|at \S+\(|\.\.\. \d+ |(?:[a-zA-Z_$][\w$]*\.)+[\w$]*(?:Exception|Error|Throwable)[\w$]*(?::|$)))";

// rsyslog writes a tab as #011.
bool is_indented(std::string_view line) {
  return line.starts_with(' ') || line.starts_with('\t') || line.starts_with("#011");
}

std::string_view first_line(std::string_view record) { return record.substr(0, record.find('\n')); }

std::string_view take_last_line(std::string_view& record) {
  const std::size_t begin = search::line_around(record, record.size()).begin;
  const std::string_view line = record.substr(begin);
  record = record.substr(0, begin == 0 ? 0 : begin - 1);
  return line;
}

// It starts with a level or a time, so it is no part of another line's message.
bool is_log_entry(std::string_view line) {
  static constexpr std::array<std::string_view, 8> levels{"TRACE", "DEBUG", "INFO",   "WARN",
                                                          "ERROR", "FATAL", "SEVERE", "CRITICAL"};
  const std::string_view bare = line.substr(line.starts_with('[') ? 1 : 0);
  const bool starts_with_clock = bare.size() > 5 && is_digit(bare[0]) && bare[2] == ':' && bare[5] == ':';
  WrittenTimestamp stamp;
  constexpr std::size_t longest_prefix = 32;
  return starts_with_clock || epoch_at(bare) ||
         find_timestamp(line, 0, stamp).value_or(longest_prefix) < longest_prefix ||
         std::ranges::any_of(levels, [&](std::string_view level) { return bare.starts_with(level); });
}

// Whether the record ends in an exception's message: behind its heading, and before its first frame.
bool ends_in_java_message(std::string_view record, const search::Regex& continuation) {
  constexpr int max_message_lines = 20;
  for (int count = 0; count < max_message_lines && !record.empty(); ++count) {
    std::string_view line = take_last_line(record);
    if (line.empty() || is_digit(line.front())) {
      continue;
    }
    line = trim(line.substr(line.starts_with("#011") ? 4 : 0));
    if (line.starts_with("at ") || line.starts_with("... ")) {
      return false;
    }
    if (line.starts_with("Exception in thread ") || continuation.matches(line)) {
      return line.find(':') != std::string_view::npos;
    }
  }
  return false;
}

bool continues_java(std::string_view record, std::string_view line, const search::Regex& continuation) {
  // Spring Boot leaves an empty line between a message and its trace.
  return line.empty() || is_indented(line) || (!is_digit(line.front()) && continuation.matches(line)) ||
         (ends_in_java_message(record, continuation) && !line.starts_with("Exception in thread ") &&
          !is_log_entry(line));
}

constexpr std::string_view go_continuation =
    R"(^(?:goroutine \d+ .*\]:$|runtime stack:$|\[signal |created by |exit status \d+$|\.\.\..* elided\.\.\.$|(?:panic|\S+\.\S+)\(.*\)$))";

bool continues_go(std::string_view record, std::string_view line, const search::Regex& continuation) {
  if (line.empty() || is_indented(line)) {
    return true;
  }
  const bool is_panic = record.starts_with("panic: ") || record.starts_with("fatal error: ");
  const auto has_stack = [&] { return record.find("goroutine ") != std::string_view::npos; };
  if (continuation.matches(line)) {
    return line.starts_with("goroutine ") || is_panic || has_stack();
  }
  constexpr std::size_t longest_message = 4 * kibibyte;
  return record.starts_with("panic: ") && record.size() < longest_message && !has_stack() &&
         !line.starts_with("panic: ") && !is_log_entry(line);
}

// Through syslog, "[7-2]" marks the second line of a message.
constexpr std::string_view postgresql_chunk = R"(^\[\d+-(?:[2-9]|\d\d+)\] )";

bool continues_postgresql(std::string_view line, const search::Regex& chunk) {
  static constexpr std::array<std::string_view, 7> parts{"DETAIL",   "HINT",      "QUERY",    "CONTEXT",
                                                         "LOCATION", "STATEMENT", "BACKTRACE"};
  // Only the first level is the line's own.
  const std::size_t level_end = line.find(":  ");
  const auto is_level = [&](std::string_view part) { return line.substr(0, level_end).ends_with(part); };
  return is_indented(line) || (line.starts_with('[') && chunk.matches(line)) ||
         (level_end != std::string_view::npos && std::ranges::any_of(parts, is_level));
}

// An object is over at the brace that is indented no further than its first line.
bool continues_json(std::string_view record, std::string_view line) {
  if (!is_indented(line) && !line.starts_with('"') && !line.starts_with('}') && !line.starts_with(']')) {
    return false;
  }
  const std::string_view first = first_line(record);
  const std::string_view opening = trim(first);
  if (!opening.ends_with('{') && !(opening.starts_with('{') && !opening.ends_with('}') && !opening.ends_with("},"))) {
    return false;
  }
  const std::string_view last = take_last_line(record);
  return !trim(last).starts_with('}') || last.find('}') > first.find_first_not_of(" \t");
}

constexpr std::string_view traceback_heading = "Traceback (most recent call last):";

bool chains_traceback(std::string_view line) {
  return line.starts_with("During handling of the above exception") ||
         line.starts_with("The above exception was the direct cause");
}

bool continues_python(std::string_view record, std::string_view line) {
  if (line.empty() || is_indented(line) || chains_traceback(line)) {
    return true;
  }
  if (record.find(traceback_heading) == std::string_view::npos) {
    return line.starts_with(traceback_heading);
  }
  std::string_view last_unindented;
  bool has_traceback = false;
  for (const std::string_view earlier : split_lines(record)) {
    if (!earlier.empty() && !is_indented(earlier)) {
      last_unindented = earlier;
      has_traceback = has_traceback || earlier.starts_with(traceback_heading);
    }
  }
  if (line.starts_with(traceback_heading)) {
    return !has_traceback || chains_traceback(last_unindented);
  }
  // The exception itself is the first line behind the frames that is not indented.
  // Nothing ends its message, so that can go on only in a log whose entries are told by how they start.
  return last_unindented.starts_with(traceback_heading) ||
         (has_traceback && is_log_entry(first_line(record)) && !is_log_entry(line));
}

}  // namespace

MultilineRule::MultilineRule(const Multiline& multiline)
    : kind_(multiline.kind), wait_(multiline.wait), joins_audit_events_(multiline.joins_audit_events) {
  if (kind_ == Kind::start_pattern) {
    pattern_.emplace(multiline.start);
  } else if (kind_ == Kind::java) {
    pattern_.emplace(java_continuation);
  } else if (kind_ == Kind::go) {
    pattern_.emplace(go_continuation);
  } else if (kind_ == Kind::postgresql) {
    pattern_.emplace(postgresql_chunk);
  }
}

bool MultilineRule::continues(std::string_view record, std::string_view line) const {
  switch (kind_) {
    case Kind::start_pattern: return !pattern_->matches(line);
    case Kind::java: return continues_java(record, line, *pattern_);
    case Kind::go: return continues_go(record, line, *pattern_);
    case Kind::postgresql: return continues_postgresql(line, *pattern_);
    case Kind::json: return continues_json(record, line);
    case Kind::python: return continues_python(record, line);
    case Kind::indented: break;
  }
  return is_indented(line);
}

}  // namespace logtrip::decode
