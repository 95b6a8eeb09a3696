// What the file of every detector includes.
#pragma once

#include <fmt/core.h>

#include <utility>

#include "core/saved_values.hpp"
#include "rules/reader.hpp"

namespace logtrip::detect {

using namespace rules;
using settings::Section;
using settings::Value;

}  // namespace logtrip::detect
