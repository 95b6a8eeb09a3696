// The one place that knows simdjson.
#pragma once

#include <string_view>

#include "core/text.hpp"

namespace logtrip::decode {

// Appends the values of a JSON object, as text, under their dotted names. Numbers keep their spelling, a list or a
// nested object is also there whole, and a null is left out. False, with nothing appended, for any other line.
[[nodiscard]] bool read_json_line(std::string_view line, NamedValues& values);

}  // namespace logtrip::decode
