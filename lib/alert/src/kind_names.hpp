#pragma once

#include <array>
#include <string_view>

namespace logtrip::alert {

// In the order of Kind.
inline constexpr std::array<std::string_view, 9> kind_names{"match",    "threshold", "absent", "unanswered", "sequence",
                                                            "resolved", "summary",   "digest", "health"};

}  // namespace logtrip::alert
