// Writes the small JSON objects that receivers take, so that only one file has to compile the JSON library.
#pragma once

#include <string>
#include <string_view>

#include "core/text.hpp"

namespace logtrip::sinks {

// Invalid UTF-8 becomes U+FFFD. The caller keeps names distinct.
class JsonObject {
 public:
  JsonObject& text(std::string_view name, std::string_view value);
  JsonObject& text_unless_empty(std::string_view name, std::string_view value);
  JsonObject& texts(const NamedValues& values);
  JsonObject& flag(std::string_view name, bool value) { return member(name, value ? "true" : "false"); }
  JsonObject& object(std::string_view name, const JsonObject& value) { return member(name, value.json()); }

  [[nodiscard]] std::string json() const { return "{" + members_ + "}"; }

 private:
  JsonObject& member(std::string_view name, std::string_view json);

  std::string members_;
};

}  // namespace logtrip::sinks
