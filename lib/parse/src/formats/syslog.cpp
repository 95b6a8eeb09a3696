#include "syslog.hpp"

#include <array>

#include "scan.hpp"

namespace logtrip::parse {
namespace {

constexpr std::array<std::string_view, 24> syslog_facilities{
    "kern",   "user",   "mail",     "daemon", "auth",   "syslog", "lpr",    "news",
    "uucp",   "cron",   "authpriv", "ftp",    "ntp",    "audit",  "alert",  "clock",
    "local0", "local1", "local2",   "local3", "local4", "local5", "local6", "local7"};
constexpr std::array<std::string_view, 8> syslog_severities{"emerg",   "alert",  "crit", "err",
                                                            "warning", "notice", "info", "debug"};

// Each line of a joined record has its sender's header.
std::string without_later_headers(const SyslogHeader& first) {
  std::string message{first_line_of(first.message)};
  for (std::string_view rest = first.message.substr(message.size()); !rest.empty();) {
    const std::string_view line = first_line_of(rest.substr(1));
    rest.remove_prefix(line.size() + 1);
    const std::optional<SyslogHeader> own = syslog_header(line, SyslogTrust::declared);
    const bool is_repeat = own && own->host == first.host && own->program == first.program && own->pid == first.pid;
    message.append("\n").append(is_repeat ? own->message : line);
  }
  return message;
}

struct SyslogParser final : Parser {
  Parsed parse(std::string_view text, FieldWriter& fields) const override {
    const std::optional<SyslogHeader> header = syslog_header(text, SyslogTrust::declared);
    if (header) {
      add_syslog_fields(*header, fields);
    }
    return {.fits = header.has_value()};
  }

  Parsed parse_entry(std::string_view /*text*/, std::string_view /*message*/, FieldWriter& /*fields*/) const override {
    return {.fits = true};
  }

  [[nodiscard]] bool fits(std::string_view text) const override {
    return syslog_header(text, SyslogTrust::declared).has_value();
  }

  [[nodiscard]] std::optional<std::string_view> time_in(std::string_view text) const override {
    return syslog_header(text, SyslogTrust::declared).value_or(SyslogHeader{}).time;
  }

  [[nodiscard]] std::string_view name() const override { return "syslog"; }

  // A journal entry's host is not in its text either.
  [[nodiscard]] bool is_verbatim(std::string_view field) const override {
    return field != "syslog.facility" && field != "syslog.severity" && field != "syslog.host";
  }

  [[nodiscard]] FieldCatalogue catalogue() const override {
    return {.names = {"syslog.host", "syslog.program", "syslog.pid", "syslog.facility", "syslog.severity",
                      "syslog.message"},
            .is_open = false};
  }
};

}  // namespace

void add_syslog_fields(const SyslogHeader& header, FieldWriter& fields) {
  const auto add = [&](std::string_view name, std::string_view value) {
    if (!value.empty()) {
      fields.add(name, value);
    }
  };
  add("syslog.host", header.host);
  add("syslog.program", header.program);
  add("syslog.pid", header.pid);
  if (header.priority) {
    fields.add("syslog.facility", syslog_facilities.at(*header.priority / syslog_severities.size()));
    fields.add("syslog.severity", syslog_severities.at(*header.priority % syslog_severities.size()));
  }
  if (!fields.wants("syslog.message") || header.message.find('\n') == std::string_view::npos) {
    fields.add("syslog.message", header.message);
  } else {
    fields.add("syslog.message", without_later_headers(header));
  }
}

Parsed parse_journal_entry(const Parser& parser, std::string_view text, const NamedValues& entry, FieldWriter& fields) {
  const SyslogHeader header = journal_header(text, entry);
  add_syslog_fields(header, fields);
  return parser.parse_entry(text, header.message, fields);
}

const ParserPtr& syslog_parser() {
  static const ParserPtr parser = std::make_shared<SyslogParser>();
  return parser;
}

ParserPtr read_syslog(const settings::Value& /*value*/) { return syslog_parser(); }

}  // namespace logtrip::parse
