#include "layout/json_object.hpp"

#include <nlohmann/json.hpp>

namespace logtrip::sinks {
namespace {

std::string json_string(std::string_view text) {
  return nlohmann::json(text).dump(-1, ' ', /*ensure_ascii=*/false, nlohmann::json::error_handler_t::replace);
}

}  // namespace

JsonObject& JsonObject::text(std::string_view name, std::string_view value) { return member(name, json_string(value)); }

JsonObject& JsonObject::text_unless_empty(std::string_view name, std::string_view value) {
  return value.empty() ? *this : text(name, value);
}

JsonObject& JsonObject::texts(const NamedValues& values) {
  for (const auto& [name, value] : values) {
    text(name, value);
  }
  return *this;
}

JsonObject& JsonObject::member(std::string_view name, std::string_view json) {
  members_.append(members_.empty() ? "" : ",").append(json_string(name)).append(":").append(json);
  return *this;
}

}  // namespace logtrip::sinks
