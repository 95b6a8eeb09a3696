// Whether a source can give a field that a rule asks for.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "rules/reader.hpp"

namespace logtrip::rules {

// A warning, if none of the parsers of the sources that a rule reads seems able to give the field.
[[nodiscard]] std::optional<std::string> doubt_about_field(std::string_view name,
                                                           std::span<const SourceParser* const> sources);

}  // namespace logtrip::rules
