#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "access.hpp"
#include "readers.hpp"
#include "settings/paths.hpp"
#include "settings/section.hpp"
#include "settings/time_zone.hpp"

namespace logtrip::config {
namespace {

spec::Start read_start(const Value& value) {
  static constexpr std::array<std::string_view, 2> words{"end", "beginning"};
  static constexpr std::array starts{spec::Start::end, spec::Start::beginning};
  return starts.at(value.choice(words).value_or(0));
}

spec::IfMissing read_if_missing(const Value& value) {
  using enum spec::IfMissing;
  static constexpr std::array<std::string_view, 3> words{"wait", "fail", "ignore"};
  static constexpr std::array meanings{wait, fail, ignore};
  return meanings.at(value.choice(words).value_or(0));
}

spec::LineFormat read_line_format(const Value& value) {
  using enum spec::LineFormat;
  static constexpr std::array<std::string_view, 4> words{"auto", "text", "docker", "cri"};
  static constexpr std::array formats{automatic, text, docker, cri};
  return formats.at(value.choice(words).value_or(0));
}

spec::Multiline read_multiline(const Value& value) {
  if (!value.is_map()) {
    using enum spec::Multiline::Kind;
    static constexpr std::array<std::string_view, 3> words{"java", "python", "indented"};
    static constexpr std::array kinds{java, python, indented};
    return {.kind = kinds.at(value.choice(words).value_or(0))};
  }
  spec::Multiline multiline;
  Section section{value, quote(value.key())};
  if (const Setting start = section.require("start")) {
    multiline.start = read_regex(*start, {}).value_or("");
  }
  section.find("wait").read(multiline.wait, &Value::positive_duration);
  section.finish();
  return multiline;
}

// Nothing stands for "auto".
std::optional<std::string> read_time_format(const Value& value) {
  std::optional<std::string> format = value.prose();
  if (!format || ascii_lower(*format) == "auto") {
    return std::nullopt;
  }
  const std::size_t directive = format->find('%');
  if (directive == std::string::npos || directive + 1 == format->size()) {
    value.expected(fmt::format("auto{} or a strptime format such as '%Y-%m-%d %H:%M:%S'",
                               value.key() == "timestamp" ? ", none" : ""));
  }
  return format;
}

spec::Timestamp read_timestamp(const Value& value) {
  spec::Timestamp timestamp;
  if (value.is_map()) {
    Section section{value, quote(value.key())};
    section.require_any({"field", "format"});
    section.find("field").read(timestamp.field, &Value::name);
    section.find("format").read(timestamp.format, read_time_format);
    section.finish();
  } else if (ascii_lower(value.node().text) == "none") {
    timestamp.enabled = false;
  } else {
    timestamp.format = read_time_format(value);
  }
  return timestamp;
}

std::optional<std::string> read_zone(const Value& value) {
  std::optional<std::string> zone = value.name();
  if (zone && ascii_lower(*zone) == "utc") {
    return "UTC";
  }
  if (zone && !time_zone_exists(*zone)) {
    value.error(
        fmt::format("unknown timezone {}; expected UTC or a name from tzdata, such as Europe/Berlin", value.shown()));
  }
  return zone;
}

std::vector<std::string> read_exclusions(const Value& value) {
  std::vector<std::string> globs;
  for (const Value& item : value.items()) {
    const std::string glob = item.path().value_or("");
    if (glob.starts_with("**/")) {
      globs.push_back("/" + glob);  // wherever the logs are, not only beside the config
    } else {
      globs.push_back(glob.find('/') == std::string::npos ? glob : absolute_glob(*item.node().file, glob));
    }
  }
  return globs;
}

std::vector<std::string> read_paths(const Value& value, const spec::Source& source) {
  std::vector<std::string> globs;
  for (const Value& item : value.nonempty_items()) {
    if (const auto glob = item.path()) {
      globs.push_back(absolute_glob(*item.node().file, *glob));
      check_readable(item, globs.back(), source);
    }
  }
  return globs;
}

// Nothing need match these before the first rotation.
std::vector<std::string> read_rotated(const Value& value) {
  std::vector<std::string> globs;
  for (const Value& item : value.items()) {
    if (const auto glob = item.path()) {
      globs.push_back(absolute_glob(*item.node().file, *glob));
    }
  }
  return globs;
}

std::vector<std::string> read_rule_globs(const Value& value, Definitions& definitions) {
  std::vector<std::string> globs;
  for (const Value& entry : value.nonempty_items()) {
    // An entry may be a list itself, so that sources can share one through an alias.
    for (const Value& item : entry.nonempty_items()) {
      if (const auto glob = item.name()) {
        globs.push_back(*glob);
        definitions.rule_globs.push_back(item);
      }
    }
  }
  return globs;
}

constexpr std::array common_journal_fields{"MESSAGE",
                                           "MESSAGE_ID",
                                           "PRIORITY",
                                           "SYSLOG_IDENTIFIER",
                                           "SYSLOG_FACILITY",
                                           "UNIT",
                                           "CONTAINER_NAME",
                                           "_BOOT_ID",
                                           "_CMDLINE",
                                           "_COMM",
                                           "_EXE",
                                           "_GID",
                                           "_HOSTNAME",
                                           "_PID",
                                           "_SYSTEMD_UNIT",
                                           "_TRANSPORT",
                                           "_UID"};

int read_journal_priority(const Value& value) {
  constexpr std::array<std::string_view, 8> names{"emerg",   "alert",  "crit", "err",
                                                  "warning", "notice", "info", "debug"};
  const std::string text = ascii_lower(value.node().text);
  if (!text.empty() && is_digit(text.front())) {
    return static_cast<int>(value.whole_number(0, names.size() - 1));
  }
  // The spellings of `severity`.
  if (text == "critical" || text == "error") {
    return text == "critical" ? 2 : 3;
  }
  return static_cast<int>(value.choice(names).value_or(0));
}

std::vector<std::string> read_units(const Value& value) {
  constexpr std::array types{".service", ".socket", ".target", ".device", ".mount", ".automount",
                             ".swap",    ".timer",  ".path",   ".slice",  ".scope", "*"};
  std::vector<std::string> units;
  for (const Value& item : value.nonempty_items()) {
    const std::string unit = item.name().value_or("");
    const bool has_type =
        std::any_of(types.begin(), types.end(), [&](const char* type) { return unit.ends_with(type); });
    units.push_back(has_type ? unit : unit + ".service");
  }
  return units;
}

spec::Journal read_journal(const Value& value) {
  spec::Journal journal;
  Section section{value, R"("journal")"};
  section.find("units").read(journal.units, read_units);
  section.find("priority").read(journal.priority, read_journal_priority);
  if (const Setting directory = section.find("directory")) {
    journal.directory = absolute_path(*directory->node().file, directory->path().value_or(""));
  }
  section.finish();
  return journal;
}

}  // namespace

spec::Source read_source(const Value& value, Definitions& definitions) {
  spec::Source source{.name = value.key_name()};
  FieldNames& fields = definitions.source_fields[std::string{value.key()}];
  Section section{value, "source " + quote(source.name)};
  section.require_any({"paths", "journal"});
  section.find("journal").read(source.journal, read_journal);
  if (source.journal) {
    for (const std::string_view key : {"paths", "exclude", "rotated", "if_missing", "path_fields", "format"}) {
      section.refuse(key, quote(key) + R"( is for files; give them a source of their own, apart from "journal")");
    }
    fields.insert(common_journal_fields.begin(), common_journal_fields.end());
  }
  section.find("exclude").read(source.exclude, read_exclusions);
  section.find("if_missing").read(source.if_missing, read_if_missing);
  section.find("paths").read(source.paths, read_paths, source);
  section.find("rotated").read(source.rotated, read_rotated);
  section.find("rules").read(source.rules, read_rule_globs, definitions);
  section.find("start").read(source.start, read_start);
  section.find("format").read(source.format, read_line_format);
  section.find("multiline").read(source.multiline, read_multiline);
  section.find("timestamp").read(source.timestamp, read_timestamp);
  section.find("timezone").read(source.timestamp.zone, read_zone);
  section.find("path_fields")
      .read(source.path_fields, read_regex, RegexUse{.groups = &fields, .may_match_everything = true});
  section.find("labels").read(source.labels, &Value::labels);
  for (const auto& [name, text] : source.labels) {
    fields.insert(name);
  }
  section.finish();
  return source;
}

}  // namespace logtrip::config
