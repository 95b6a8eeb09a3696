// The months in the main European languages.
#pragma once

#include <cstddef>
#include <string_view>

namespace logtrip::decode {

// The size of the name that the text starts with, with an abbreviation's dot, or 0. Sets `month` if there is one.
[[nodiscard]] std::size_t other_month_at(std::string_view text, int& month);

}  // namespace logtrip::decode
