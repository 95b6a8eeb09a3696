#include "decode/multiline.hpp"

#include "search/lines.hpp"

namespace logtrip::decode {
namespace {

using Kind = spec::Multiline::Kind;

// A trace's own heading, which a logger prints under its message, and the lines that chain causes.
constexpr std::string_view java_continuation =
    R"(^(?:Caused by:|Suppressed:|at \S+\(|\.\.\. \d+ |(?:[a-zA-Z_$][\w$]*\.)+[\w$]*(?:Exception|Error|Throwable)[\w$]*(?::|$)))";

bool is_indented(std::string_view line) { return line.starts_with(' ') || line.starts_with('\t'); }

bool opens_traceback(std::string_view line) { return line.starts_with("Traceback (most recent call last):"); }

bool chains_traceback(std::string_view line) {
  return line.starts_with("During handling of the above exception") ||
         line.starts_with("The above exception was the direct cause");
}

bool continues_python(std::string_view record, std::string_view line) {
  if (line.empty() || is_indented(line) || chains_traceback(line)) {
    return true;
  }
  const std::string_view filled = record.substr(0, record.find_last_not_of('\n') + 1);
  const std::string_view previous = filled.substr(search::line_around(filled, filled.size()).begin);
  const bool in_traceback =
      opens_traceback(record) || record.find("\nTraceback (most recent call last):") != std::string_view::npos;
  if (opens_traceback(line)) {
    return !in_traceback || chains_traceback(previous);
  }
  // The exception itself is the first line that is not indented.
  return in_traceback && is_indented(previous);
}

}  // namespace

MultilineRule::MultilineRule(const spec::Multiline& multiline) : kind_(multiline.kind), wait_(multiline.wait) {
  if (kind_ == Kind::start_pattern) {
    pattern_.emplace(multiline.start);
  } else if (kind_ == Kind::java) {
    pattern_.emplace(java_continuation);
  }
}

bool MultilineRule::continues(std::string_view record, std::string_view line) const {
  switch (kind_) {
    case Kind::start_pattern:
      return !pattern_->matches(line);
    case Kind::java:
      return is_indented(line) || pattern_->matches(line);
    case Kind::python:
      return continues_python(record, line);
    case Kind::indented:
      break;
  }
  return is_indented(line);
}

}  // namespace logtrip::decode
