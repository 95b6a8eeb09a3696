// Stamps in a format that the config gives.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "time/timestamp_syntax.hpp"

namespace logtrip::decode {

// As find_timestamp, for strptime's `format`. %f reads a fraction's digits, and %Z a zone's name.
[[nodiscard]] std::optional<std::size_t> find_formatted_timestamp(std::string_view text, std::size_t from,
                                                                  const std::string& format, WrittenTimestamp& stamp);

}  // namespace logtrip::decode
