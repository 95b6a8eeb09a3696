// logfmt and JSON fields. Input: one record.
#include "decode/fields.hpp"

#include "targets.hpp"

namespace logtrip::fuzz {
namespace {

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
  require(decode::LineFields{record}.all().size() <= decode::max_fields, "fields are bounded");

  NamedValues values;
  NamedValues read_back;
  decode::read_logfmt(input, values);
  decode::read_logfmt(as_logfmt(values), read_back);
  require(values == read_back, "no quoted value can forge or hide a field");
}

}  // namespace logtrip::fuzz
