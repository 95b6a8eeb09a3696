// The functions that may stand where a field's name does, as in "subnet(client)".
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace logtrip::rules {

struct FieldFunction {
  std::string_view name;
  std::optional<std::string> (*apply)(std::string_view value);  // no result is a missing field
};

struct FieldCall {
  const FieldFunction* function = nullptr;
  std::string_view argument;  // a field's name, and never a call itself
};

// Nothing for a plain name. That may have brackets too, as "cs(Referer)" does.
[[nodiscard]] std::optional<FieldCall> call_in(std::string_view name);

// The field that `name` reads: the argument of a call, or else itself.
[[nodiscard]] std::string_view field_read_by(std::string_view name);

// A warning, if a plain name seems to be meant as a call.
[[nodiscard]] std::optional<std::string> doubt_about_call(std::string_view name);

}  // namespace logtrip::rules
