// A source's `rules`, which say who may read it. They are settled into each rule's own list of sources, so nothing
// outside the loader needs to know them.
#pragma once

#include <vector>

#include "config/config.hpp"
#include "settings/value.hpp"

namespace logtrip::config {

using namespace settings;

// `globs` are the entries of every source's `rules`, for the warning about one that names no rule.
void narrow_sources(Config& config, const std::vector<Value>& globs, Report& report);

}  // namespace logtrip::config
