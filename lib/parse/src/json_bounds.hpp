// Where in a line a JSON object may stand. Whether it is one is for json_parser() to say.
#pragma once

#include <cstddef>
#include <string_view>

namespace logtrip::parse {

// Whether the text starts with a brace and then a quote.
[[nodiscard]] bool opens_object(std::string_view text);

// Up to the brace that closes the text's first byte, or npos.
[[nodiscard]] std::size_t leading_object_size(std::string_view text);

// The brace that the text's last byte closes, or npos.
[[nodiscard]] std::size_t trailing_object_start(std::string_view text);

// The object on a line that holds only that, or that and the brackets and commas of an array around it. Else empty.
[[nodiscard]] std::string_view lone_object(std::string_view line);

// Also less the "#015" and "#012" that rsyslog writes for a message's own line end.
[[nodiscard]] std::string_view trim_message(std::string_view text);

}  // namespace logtrip::parse
