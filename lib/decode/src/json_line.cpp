#include "json_line.hpp"

#include <simdjson.h>

#include "core/utf8.hpp"
#include "decode/fields.hpp"

namespace logtrip::decode {
namespace {

namespace json = simdjson::ondemand;

constexpr std::size_t max_name_size = 1024;

// On-Demand, because the DOM parser refuses a whole line over one 24-digit number.
class Flattener {
 public:
  explicit Flattener(NamedValues& values) : values_(values) {}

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
      if (values_.size() < max_fields && name_.size() <= max_name_size && !take_value(value, depth)) {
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
      return false;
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
    values_.emplace_back(name_, text);
    return true;
  }

  bool take_nested(json::value value, std::size_t depth) {
    const char* const begin = value.raw_json_token().data();
    const std::size_t whole = values_.size();
    values_.emplace_back(name_, "");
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
    values_[whole].second = trim({begin, end});
    return true;
  }

  NamedValues& values_;
  std::string name_;
};

}  // namespace

bool read_json_line(std::string_view line, NamedValues& values) {
  line = trim(line);
  if (!line.starts_with('{') || !line.ends_with('}')) {
    return false;
  }
  thread_local json::parser parser;
  thread_local std::string padded;
  // One invalid byte would fail the whole line.
  if (simdjson::validate_utf8(line)) {
    padded = line;
  } else {
    padded = utf8::repair(line);
  }
  const std::size_t size = padded.size();
  padded.append(simdjson::SIMDJSON_PADDING, ' ');

  const std::size_t old_count = values.size();
  json::document document;
  json::object object;
  if (parser.iterate(padded.data(), size, padded.size()).get(document) == simdjson::SUCCESS &&
      document.get_object().get(object) == simdjson::SUCCESS && Flattener{values}.take_object(object, 1)) {
    return true;
  }
  values.resize(old_count);
  return false;
}

}  // namespace logtrip::decode
