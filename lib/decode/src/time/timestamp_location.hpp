// What the text around a timestamp says about it.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

#include "decode/timestamp_habit.hpp"
#include "time/timestamp_syntax.hpp"

namespace logtrip::decode {

// Of the timestamp that starts `at` bytes into the line.
[[nodiscard]] TimestampLocation place_of(std::string_view line, std::size_t at);

// Whether the byte lies inside a quoted text or a URL's query, where others may have put it.
[[nodiscard]] bool is_embedded(std::string_view line, std::size_t at);

// Finds the timestamp of a line that starts `CLIENT - USER [STAMP] "REQUEST"`, whatever the user is called. Unless the
// file is known for an access log, the client must look like an address.
[[nodiscard]] std::optional<std::size_t> access_log_timestamp(std::string_view text, bool is_known,
                                                              WrittenTimestamp& stamp);

}  // namespace logtrip::decode
