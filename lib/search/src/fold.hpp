// Simple Unicode case folding of the letters outside ASCII. The matcher itself folds the ASCII ones.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace logtrip::search {

// Whether fold() would change the text.
[[nodiscard]] bool needs_folding(std::string_view text);

// Whether the text holds one of the two characters that fold into ASCII: the Kelvin sign and the long s.
[[nodiscard]] bool folds_into_ascii(std::string_view text);

struct Folded {
  std::string text;
  std::vector<std::uint32_t> origin;  // for each offset of `text`, its end too, the offset that it came from
};

[[nodiscard]] Folded fold(std::string_view text);

}  // namespace logtrip::search
