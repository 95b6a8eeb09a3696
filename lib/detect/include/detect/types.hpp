// The kinds of rule that a config may use.
#pragma once

#include <span>

#include "rules/reader.hpp"

namespace logtrip::detect {

[[nodiscard]] std::span<const rules::DetectorType> types();

}  // namespace logtrip::detect
