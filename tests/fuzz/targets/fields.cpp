// logfmt and JSON fields. Input: one record.
#include "decode/fields.hpp"

#include "targets.hpp"

namespace logtrip::fuzz {
namespace {

NamedValues logfmt_fields(std::string_view text) {
  const decode::Record record{.text = text};
  return decode::LineFields{record, *parse::logfmt_parser()}.all();
}

std::string as_logfmt(const NamedValues& values) {
  std::string line;
  for (const auto& [name, value] : values) {
    line += name + "=\"";
    for (const char byte : value) {
      line += byte == '"' || byte == '\\' ? std::string{'\\', byte} : std::string{byte};
    }
    line += "\" ";
  }
  return line;
}

}  // namespace

void check_fields(std::string_view input) {
  const decode::Record record{.text = input};
  require(decode::LineFields{record}.all().size() <= parse::max_fields, "fields are bounded");

  // An audit record has other keys and no escapes, and a target of its own.
  if (input.find("msg=audit(") != std::string_view::npos || input.find("auid=") != std::string_view::npos) {
    return;
  }
  const NamedValues values = logfmt_fields(input);
  const NamedValues read_back = logfmt_fields(as_logfmt(values));
  require(values == read_back, "no quoted value can forge or hide a field");
}

}  // namespace logtrip::fuzz
