// One line of the Linux audit log: "node=web1 type=CWD msg=audit(1930403167.250:91): cwd=...".
#pragma once

#include <optional>
#include <string_view>

namespace logtrip::parse {

// Views of the line.
struct AuditLine {
  std::string_view node;  // may be empty
  std::string_view type;
  std::string_view event;  // "1930403167.250:91"
  std::string_view time;   // "1930403167.250"
  std::string_view pairs;  // the line from "node=" or "type=" on
};

// The line may have a prefix, such as a syslog header.
[[nodiscard]] std::optional<AuditLine> audit_line(std::string_view line);

}  // namespace logtrip::parse
