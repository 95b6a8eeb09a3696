// IPv4 and IPv6 addresses and ranges. An IPv4 address is held in its IPv6-mapped form, so both spellings agree.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace logtrip {

using IpAddress = std::array<std::uint8_t, 16>;

struct IpRange {
  IpAddress first{};
  IpAddress last{};
};

[[nodiscard]] std::optional<IpAddress> parse_ip(std::string_view text);

// "10.0.0.0/8", "2001:db8::/32", or one address.
[[nodiscard]] std::optional<IpRange> parse_cidr(std::string_view text);

// Answers in O(log n).
class IpSet {
 public:
  explicit IpSet(std::vector<IpRange> ranges);
  [[nodiscard]] bool contains(const IpAddress& address) const;

 private:
  std::vector<IpRange> ranges_;  // sorted and disjoint
};

}  // namespace logtrip
