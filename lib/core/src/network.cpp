#include "core/network.hpp"

#include <arpa/inet.h>

#include <algorithm>
#include <charconv>
#include <iterator>
#include <utility>

#include "core/text.hpp"

namespace logtrip {
namespace {

constexpr unsigned address_bits = 128;
constexpr unsigned ipv4_bits = 32;

bool is_ipv6(std::string_view text) { return text.find(':') != std::string_view::npos; }

// As strict as inet_pton, which would need a copy that ends in NUL: four parts, none with a leading zero.
std::optional<IpAddress> parse_ipv4(std::string_view text) {
  IpAddress address{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xFF, 0xFF};
  std::size_t part = (address_bits - ipv4_bits) / 8;
  unsigned value = 0;
  bool begun = false;
  for (const char byte : text) {
    if (byte == '.' && begun && part + 1 < address.size()) {
      address[part++] = static_cast<std::uint8_t>(std::exchange(value, 0));
      begun = false;
      continue;
    }
    if (!is_digit(byte) || (begun && value == 0)) {
      return std::nullopt;
    }
    value = value * 10 + static_cast<unsigned>(byte - '0');
    begun = true;
    if (value > 0xFF) {
      return std::nullopt;
    }
  }
  address.back() = static_cast<std::uint8_t>(value);
  return begun && part + 1 == address.size() ? std::optional{address} : std::nullopt;
}

}  // namespace

std::optional<IpAddress> parse_ip(std::string_view text) {
  if (const std::optional<IpAddress> address = parse_ipv4(text)) {
    return address;
  }
  text = text.substr(0, text.find('%'));  // a zone, as in fe80::1%eth0
  std::array<char, INET6_ADDRSTRLEN> spelling{};
  if (text.size() >= spelling.size() || text.find('\0') != std::string_view::npos) {
    return std::nullopt;
  }
  text.copy(spelling.data(), text.size());
  IpAddress address{};
  return inet_pton(AF_INET6, spelling.data(), address.data()) == 1 ? std::optional{address} : std::nullopt;
}

std::optional<IpRange> parse_cidr(std::string_view text) {
  const std::size_t slash = text.find('/');
  const std::optional<IpAddress> address = parse_ip(text.substr(0, slash));
  if (!address) {
    return std::nullopt;
  }
  const unsigned width = is_ipv6(text) ? address_bits : ipv4_bits;
  unsigned prefix = width;
  if (slash != std::string_view::npos) {
    const char* const end = text.data() + text.size();
    const auto [stop, fault] = std::from_chars(text.data() + slash + 1, end, prefix);
    if (fault != std::errc{} || stop != end || prefix > width) {
      return std::nullopt;
    }
  }
  IpRange range{*address, *address};
  for (unsigned bit = address_bits - width + prefix; bit < address_bits; ++bit) {
    const auto mask = static_cast<std::uint8_t>(0x80U >> (bit % 8));
    range.first.at(bit / 8) &= static_cast<std::uint8_t>(~mask);
    range.last.at(bit / 8) |= mask;
  }
  return range;
}

IpSet::IpSet(std::vector<IpRange> ranges) {
  std::sort(ranges.begin(), ranges.end(), [](const IpRange& one, const IpRange& two) { return one.first < two.first; });
  for (const IpRange& range : ranges) {
    if (!ranges_.empty() && range.first <= ranges_.back().last) {
      ranges_.back().last = std::max(ranges_.back().last, range.last);
    } else {
      ranges_.push_back(range);
    }
  }
}

bool IpSet::contains(const IpAddress& address) const {
  const auto after =
      std::upper_bound(ranges_.begin(), ranges_.end(), address,
                       [](const IpAddress& wanted, const IpRange& range) { return wanted < range.first; });
  return after != ranges_.begin() && address <= std::prev(after)->last;
}

}  // namespace logtrip
