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
