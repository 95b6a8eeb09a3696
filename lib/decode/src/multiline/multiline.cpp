#include "decode/multiline.hpp"

#include "core/text.hpp"

namespace logtrip::decode {
namespace {

using Kind = Multiline::Kind;

// A trace's own heading, which a logger prints under its message, and the lines that chain causes.
constexpr std::string_view java_continuation =
    R"(^(?:Caused by:|Suppressed:|at \S+\(|\.\.\. \d+ |(?:[a-zA-Z_$][\w$]*\.)+[\w$]*(?:Exception|Error|Throwable)[\w$]*(?::|$)))";

bool is_indented(std::string_view line) { return line.starts_with(' ') || line.starts_with('\t'); }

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
  return last_unindented.starts_with(traceback_heading);
}

}  // namespace

MultilineRule::MultilineRule(const Multiline& multiline)
    : kind_(multiline.kind), wait_(multiline.wait), joins_audit_events_(multiline.joins_audit_events) {
  if (kind_ == Kind::start_pattern) {
    pattern_.emplace(multiline.start);
  } else if (kind_ == Kind::java) {
    pattern_.emplace(java_continuation);
  }
}

bool MultilineRule::continues(std::string_view record, std::string_view line) const {
  switch (kind_) {
    case Kind::start_pattern: return !pattern_->matches(line);
    case Kind::java:
      // Spring Boot leaves an empty line between a message and its trace.
      return line.empty() || is_indented(line) || (!is_digit(line.front()) && pattern_->matches(line));
    case Kind::python: return continues_python(record, line);
    case Kind::indented: break;
  }
  return is_indented(line);
}

}  // namespace logtrip::decode
