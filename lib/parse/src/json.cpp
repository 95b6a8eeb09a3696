// The values of a JSON object, as text, under their dotted names. Numbers keep their spelling, a list or a nested
// object is also there whole, and a null is left out.
#include <simdjson.h>

#include <string>

#include "core/utf8.hpp"
#include "parse/parser.hpp"

namespace logtrip::parse {
namespace {

namespace json = simdjson::ondemand;

constexpr std::size_t max_name_size = 1024;

// On-Demand, because the DOM parser refuses a whole line over one 24-digit number.
class Flattener {
 public:
  explicit Flattener(FieldWriter& fields) : fields_(fields) {}

  bool take_object(json::object object, std::size_t depth) {
    const std::size_t prefix_size = name_.size();
    for (auto member : object) {
      std::string_view key;
      json::value value;
      if (member.unescaped_key().get(key) != simdjson::SUCCESS || member.value().get(value) != simdjson::SUCCESS) {
        return false;
      }
      name_.resize(prefix_size);
      name_ += key;
      if (fields_.wants_more() && name_.size() <= max_name_size && !take_value(value, depth)) {
        return false;
      }
    }
    return true;
  }

 private:
  bool take_value(json::value value, std::size_t depth) {
    json::json_type type{};
    std::string_view text;
    if (value.type().get(type) != simdjson::SUCCESS) {
      // Not JSON, but Python writes them.
      text = trim(value.raw_json_token());
      fields_.add(name_, text);
      return text == "NaN" || text == "Infinity";
    }
    if (type == json::json_type::object) {
      return take_nested(value, depth);
    }
    if (type == json::json_type::null) {
      return true;
    }
    if (type == json::json_type::array) {
      json::array list;
      if (value.get_array().get(list) != simdjson::SUCCESS || list.raw_json().get(text) != simdjson::SUCCESS) {
        return false;
      }
      text = text.substr(0, text.rfind(']') + 1);
    } else if (type != json::json_type::string) {
      text = trim(value.raw_json_token());
    } else if (const std::string_view quoted = trim(value.raw_json_token());
               value.get_string().get(text) != simdjson::SUCCESS) {
      // Half a surrogate pair spoils this value and not the line.
      text = quoted.substr(1, quoted.size() - 2);
    }
    fields_.add(name_, text);
    return true;
  }

  bool take_nested(json::value value, std::size_t depth) {
    const char* const begin = value.raw_json_token().data();
    const std::size_t whole = fields_.mark();
    fields_.add(name_, "");
    if (depth == max_field_depth) {
      return true;
    }
    name_ += '.';
    json::object object;
    const char* end = nullptr;
    if (value.get_object().get(object) != simdjson::SUCCESS || !take_object(object, depth + 1) ||
        value.current_location().get(end) != simdjson::SUCCESS) {
      return false;
    }
    fields_.fill_in(whole, trim({begin, end}));
    return true;
  }

  FieldWriter& fields_;
  std::string name_;
};

// Programs that print JSON by hand leave tabs and the like in its strings, and one of them fails the whole line.
std::string with_controls_escaped(std::string_view line) {
  constexpr std::string_view hex_digits = "0123456789abcdef";
  std::string escaped;
  bool in_string = false;
  bool after_backslash = false;
  for (const char byte : line) {
    if (const auto code = static_cast<unsigned char>(byte); in_string && code < ' ') {
      escaped.append("\\u00").append({hex_digits[code / 16U], hex_digits[code % 16U]});
    } else {
      escaped += byte;
    }
    in_string = in_string != (byte == '"' && !after_backslash);
    after_backslash = byte == '\\' && !after_backslash;
  }
  return escaped;
}

// The parser and the copy are kept from line to line. Repairs make a record at most six times as long.
simdjson::error_code open_document(std::string_view line, json::document& document) {
  thread_local json::parser parser;
  thread_local std::string padded;
  padded.assign(line).append(simdjson::SIMDJSON_PADDING, ' ');
  return parser.iterate(padded.data(), line.size(), padded.size()).get(document);
}

struct JsonParser final : Parser {
  Parsed parse(std::string_view line, FieldWriter& fields) const override {
    line = trim(line);
    if (!line.starts_with('{') || !line.ends_with('}')) {
      return {};
    }
    json::document document;
    simdjson::error_code error = open_document(line, document);
    if (error == simdjson::UTF8_ERROR || error == simdjson::UNESCAPED_CHARS) {
      error = open_document(with_controls_escaped(utf8::repair(line)), document);
    }
    const std::size_t start = fields.mark();
    json::object object;
    if (error == simdjson::SUCCESS && document.get_object().get(object) == simdjson::SUCCESS &&
        Flattener{fields}.take_object(object, 1)) {
      return {.fits = true};
    }
    fields.roll_back(start);
    return {};
  }
};

}  // namespace

const ParserPtr& json_parser() {
  static const ParserPtr parser = std::make_shared<JsonParser>();
  return parser;
}

ParserPtr read_json(const settings::Value& /*value*/) { return json_parser(); }

}  // namespace logtrip::parse
