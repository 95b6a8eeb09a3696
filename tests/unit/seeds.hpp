// The seeds of a test's random histories. LOGTRIP_HISTORIES sets how many there are, and LOGTRIP_FIRST_HISTORY the
// first.
#pragma once

#include <cstdlib>
#include <numeric>
#include <string>
#include <vector>

namespace logtrip {

inline std::vector<unsigned> seeds_of_histories(unsigned usual_count) {
  const auto setting = [](const char* name, unsigned otherwise) {
    const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe)
    return value == nullptr ? otherwise : static_cast<unsigned>(std::stoul(value));
  };
  std::vector<unsigned> seeds(setting("LOGTRIP_HISTORIES", usual_count));
  std::iota(seeds.begin(), seeds.end(), setting("LOGTRIP_FIRST_HISTORY", 1));
  return seeds;
}

}  // namespace logtrip
