// Decides whether a line belongs to the record before it.
#pragma once

#include <optional>
#include <string_view>

#include "decode/settings.hpp"
#include "search/regex.hpp"

namespace logtrip::decode {

class MultilineRule {
 public:
  explicit MultilineRule(const Multiline& multiline);

  // `record` is the lines so far, joined with LF.
  [[nodiscard]] bool continues(std::string_view record, std::string_view line) const;

  // Whether it looks only at the message of a line that has a syslog header.
  [[nodiscard]] bool is_preset() const { return kind_ != Multiline::Kind::start_pattern; }
  // Whether the headers of a record's further lines would spoil its fields.
  [[nodiscard]] bool drops_headers() const { return kind_ == Multiline::Kind::json; }

  // How long an open record waits for more lines.
  [[nodiscard]] Duration wait() const { return wait_; }
  // If so, AuditEvents decides and continues() is not asked.
  [[nodiscard]] bool joins_audit_events() const { return joins_audit_events_; }

 private:
  Multiline::Kind kind_;
  Duration wait_;
  bool joins_audit_events_;
  std::optional<search::Regex> pattern_;
};

}  // namespace logtrip::decode
