#include "suggestion.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"

namespace logtrip::cli {
namespace {

// One letter added, dropped or changed, or two neighbours swapped.
bool within_one_slip(std::string_view one, std::string_view two) {
  while (!one.empty() && two.starts_with(one.front())) {
    one.remove_prefix(1);
    two.remove_prefix(1);
  }
  while (!one.empty() && two.ends_with(one.back())) {
    one.remove_suffix(1);
    two.remove_suffix(1);
  }
  return std::max(one.size(), two.size()) <= 1 ||
         (one.size() == 2 && std::equal(one.begin(), one.end(), two.rbegin(), two.rend()));
}

}  // namespace

std::string did_you_mean(std::string_view typed, std::span<const std::string> known) {
  const std::string lower = ascii_lower(typed);
  const auto near = std::find_if(known.begin(), known.end(), [&](const std::string& word) {
    return within_one_slip(lower, word) || (lower.size() >= 3 && word.starts_with(lower));
  });
  return near == known.end() ? std::string{} : fmt::format(R"(; did you mean "{}"?)", *near);
}

}  // namespace logtrip::cli
