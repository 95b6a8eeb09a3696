#include "core/size.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/text.hpp"

namespace logtrip {

std::optional<std::uint64_t> parse_size(std::string_view text) {
  struct Unit {
    std::string_view name;
    double bytes;
  };
  static constexpr std::array<Unit, 10> units{{{"", 1},
                                               {"b", 1},
                                               {"kb", 1e3},
                                               {"mb", 1e6},
                                               {"gb", 1e9},
                                               {"tb", 1e12},
                                               {"kib", 0x1p10},
                                               {"mib", 0x1p20},
                                               {"gib", 0x1p30},
                                               {"tib", 0x1p40}}};
  const std::size_t digits = std::min(text.find_first_not_of("0123456789."), text.size());
  const std::optional<double> amount = parse_number(text.substr(0, digits));
  const std::string name = ascii_lower(trim(text.substr(digits)));
  const auto* unit = std::find_if(units.begin(), units.end(), [&](const Unit& each) { return each.name == name; });
  if (!amount || unit == units.end() || *amount * unit->bytes >= 0x1p62) {
    return std::nullopt;
  }
  return static_cast<std::uint64_t>(std::llround(*amount * unit->bytes));
}

std::string format_size(std::uint64_t bytes) {
  if (bytes < 1000) {
    return fmt::format("{} B", bytes);
  }
  static constexpr std::array<std::string_view, 4> names{"KB", "MB", "GB", "TB"};
  double amount = static_cast<double>(bytes) / 1000;
  std::size_t unit = 0;
  constexpr double rounds_to_a_thousand = 999.95;
  for (; amount >= rounds_to_a_thousand && unit + 1 < names.size(); ++unit) {
    amount /= 1000;
  }
  return fmt::format("{:.1f} {}", amount, names.at(unit));
}

}  // namespace logtrip
