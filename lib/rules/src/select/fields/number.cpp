#include "rules/number.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

#include "core/text.hpp"

namespace logtrip::rules {
namespace {

// Modulo 2^64, to which the largest integers round.
std::uint64_t as_integer(double magnitude) { return magnitude < 0x1p64 ? static_cast<std::uint64_t>(magnitude) : 0; }

}  // namespace

std::optional<Number> Number::parse(std::string_view text) {
  const bool negative = text.starts_with('-');
  const char* const end = text.data() + text.size();
  std::uint64_t magnitude = 0;
  const auto [stop, fault] = std::from_chars(text.data() + (negative || text.starts_with('+') ? 1 : 0), end, magnitude);
  if (fault != std::errc{} || stop != end) {
    const std::optional<double> inexact = parse_number(text);
    return inexact ? std::optional{Number{.nearest = *inexact}} : std::nullopt;
  }
  const auto nearest = static_cast<double>(magnitude);
  const auto rest = static_cast<std::int64_t>(magnitude - as_integer(nearest));
  return negative ? Number{-nearest, -rest} : Number{nearest, rest};
}

std::string Number::text() const {
  if (rest == 0 && (std::abs(nearest) < 0x1p53 || std::abs(nearest) >= 0x1p64)) {
    return fmt::format("{}", nearest);
  }
  const bool negative = nearest < 0;
  return fmt::format("{}{}", negative ? "-" : "",
                     as_integer(std::abs(nearest)) + static_cast<std::uint64_t>(negative ? -rest : rest));
}

}  // namespace logtrip::rules
