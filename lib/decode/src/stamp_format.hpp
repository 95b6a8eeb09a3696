// Stamps in a format that the config gives.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "stamp_syntax.hpp"

namespace logtrip::decode {

// The first stamp in strptime's `format` that starts within stamp_search_size bytes. %f reads a fraction's digits,
// and %Z a zone's name.
[[nodiscard]] std::optional<WrittenStamp> first_formatted_stamp(std::string_view text, const std::string& format);

}  // namespace logtrip::decode
