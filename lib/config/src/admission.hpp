// A source's `rules`, which say who may read it. They are settled into each rule's own list of sources, so nothing
// outside the loader needs to know them.
#pragma once

#include <vector>

#include "spec/config.hpp"
#include "value.hpp"

namespace logtrip::config {

// `globs` are the entries of every source's `rules`, for the warning about one that names no rule.
void narrow_sources(spec::Config& config, const std::vector<Value>& globs, Report& report);

}  // namespace logtrip::config
