// A number as conditions compare it.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace logtrip::rules {

// Exact for integers of up to 64 bits and a sign. Rounding keeps order, so comparing member by member is right.
struct Number {
  double nearest = 0;
  std::int64_t rest = 0;  // what rounding took from an integer

  // A finite decimal number that fills the whole text.
  [[nodiscard]] static std::optional<Number> parse(std::string_view text);
  [[nodiscard]] std::string text() const;

  friend auto operator<=>(const Number&, const Number&) = default;
};

}  // namespace logtrip::rules
