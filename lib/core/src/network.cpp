#include "core/network.hpp"

#include <arpa/inet.h>

#include <algorithm>
#include <charconv>
#include <iterator>
#include <string>

namespace logtrip {
namespace {

constexpr unsigned address_bits = 128;
constexpr unsigned ipv4_bits = 32;

bool is_ipv6(std::string_view text) { return text.find(':') != std::string_view::npos; }

}  // namespace

std::optional<IpAddress> parse_ip(std::string_view text) {
  if (is_ipv6(text)) {
    text = text.substr(0, text.find('%'));  // a zone, as in fe80::1%eth0
  }
  if (text.size() >= INET6_ADDRSTRLEN || text.find('\0') != std::string_view::npos) {
    return std::nullopt;
  }
  const std::string spelling = (is_ipv6(text) ? "" : "::ffff:") + std::string{text};
  IpAddress address{};
  if ((!is_ipv6(text) && text.find('.') == std::string_view::npos) ||
      inet_pton(AF_INET6, spelling.c_str(), address.data()) != 1) {
    return std::nullopt;
  }
  return address;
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
