// The `syslog.*` fields, which `auto` and lists of parsers give too.
#pragma once

#include "parse/parser.hpp"
#include "parse/syslog_header.hpp"

namespace logtrip::parse {

void add_syslog_fields(const SyslogHeader& header, FieldWriter& fields);

[[nodiscard]] const ParserPtr& syslog_parser();

}  // namespace logtrip::parse
