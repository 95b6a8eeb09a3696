// The header of a syslog line: RFC 3164, RFC 5424, or one of rsyslog's file formats.
#pragma once

#include <optional>
#include <string_view>

#include "core/text.hpp"

namespace logtrip::parse {

// Views of the text. A part that is not there is empty.
struct SyslogHeader {
  std::optional<unsigned> priority;
  std::string_view time;
  std::string_view host;
  std::string_view program;
  std::string_view pid;
  std::string_view message;  // to the end of the text; it keeps its indentation
};

enum class SyslogTrust {
  guessed,   // many other logs start with a time and a word, so the line needs a priority or a tag too
  declared,  // the source says that it is syslog
};

[[nodiscard]] std::optional<SyslogHeader> syslog_header(std::string_view text,
                                                        SyslogTrust trust = SyslogTrust::guessed);

// The same for a journal entry, from its fields and its text, "program[pid]: message".
[[nodiscard]] SyslogHeader journal_header(std::string_view text, const NamedValues& entry);

}  // namespace logtrip::parse
