// Every value of `parse`.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "formats/list.hpp"
#include "formats/syslog.hpp"
#include "settings/section.hpp"

namespace logtrip::parse {

using Reader = ParserPtr(const settings::Value& value);
Reader read_access, read_auditd, read_auto, read_json_line, read_layout, read_logfmt, read_none, read_regex_parser,
    read_syslog;

namespace {

constexpr std::size_t max_parsers = 8;

struct ParserType {
  std::string_view name;
  Reader* read;
};

constexpr std::array named_parsers{
    ParserType{"auto", read_auto},     ParserType{"json", read_json_line}, ParserType{"logfmt", read_logfmt},
    ParserType{"syslog", read_syslog}, ParserType{"access", read_access},  ParserType{"auditd", read_auditd},
    ParserType{"none", read_none},
};

// Written {name: setting}.
constexpr std::array parsers_with_setting{
    ParserType{"layout", read_layout},
    ParserType{"regex", read_regex_parser},
};

ParserPtr read_parser_with_setting(const settings::Value& value) {
  settings::Section section{value, R"("parse")"};
  std::vector<std::string_view> keys;
  ParserPtr parser;
  for (const ParserType& type : parsers_with_setting) {
    keys.push_back(type.name);
    if (const settings::Setting setting = section.find(type.name)) {
      if (parser) {
        setting->key_error("this is a second parser; write the two as a list");
      }
      parser = type.read(*setting);
    }
  }
  section.require_any(keys);
  section.finish();
  return parser ? parser : auto_parser();
}

ParserPtr read_one_parser(const settings::Value& value) {
  if (value.is_map()) {
    return read_parser_with_setting(value);
  }
  for (const ParserType& type : parsers_with_setting) {
    if (ascii_lower(value.node().text) == type.name) {
      value.error(fmt::format(R"("{0}" needs its text: write "{{{0}: '...'}}")", type.name));
      return auto_parser();
    }
  }
  std::array<std::string_view, named_parsers.size()> names;
  std::transform(named_parsers.begin(), named_parsers.end(), names.begin(), [](const auto& type) { return type.name; });
  return named_parsers.at(value.choice(names).value_or(0)).read(value);
}

}  // namespace

ParserPtr read_parser(const settings::Value& value) {
  std::vector<ParserPtr> parsers;
  for (const settings::Value& item : value.nonempty_items()) {
    ParserPtr parser = read_one_parser(item);
    if (parsers.size() == max_parsers) {
      item.error(fmt::format(R"("parse" takes at most {} parsers)", max_parsers));
      break;
    }
    if (parser == syslog_parser() && std::find(parsers.begin(), parsers.end(), parser) != parsers.end()) {
      item.error(R"("syslog" is in this list already)");
    } else {
      parsers.push_back(std::move(parser));
    }
  }
  return parsers.empty() ? auto_parser() : list_of(std::move(parsers));
}

}  // namespace logtrip::parse
