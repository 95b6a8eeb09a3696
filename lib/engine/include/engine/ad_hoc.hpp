// The configs that `scan`, `tail` and `explain` make from their arguments.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "config/config.hpp"

namespace logtrip::engine {

// One rule, which alerts on each line that the patterns match. It has no source yet.
[[nodiscard]] config::Config config_for_patterns(rules::Match patterns);

// The config with one source, which reads `paths`. With a name, that source keeps its settings and its rules, and
// its own paths if none are given. Without one, it has the default settings and every rule.
// Throws Error for an unknown name.
[[nodiscard]] config::Config config_for_files(config::Config config, std::vector<std::string> paths,
                                              const std::optional<std::string>& source_name);

}  // namespace logtrip::engine
