// Results for --format json.
#pragma once

#include <nlohmann/json.hpp>

#include "console.hpp"

namespace logtrip::cli {

using Json = nlohmann::ordered_json;

[[nodiscard]] inline Json json_object(const NamedValues& values) {
  Json object = Json::object();
  for (const auto& [name, value] : values) {
    object[name] = value;
  }
  return object;
}

// On one line, with U+FFFD for invalid UTF-8.
inline void print_json(Console& console, const Json& value) {
  console.print_line(value.dump(-1, ' ', /*ensure_ascii=*/false, Json::error_handler_t::replace));
}

}  // namespace logtrip::cli
