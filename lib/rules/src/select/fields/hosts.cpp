#include "hosts.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/text.hpp"

namespace logtrip::rules {
namespace {

std::string_view without_port(std::string_view value) {
  constexpr std::size_t max_digits = 5;
  std::size_t digits = 0;
  while (digits < std::min(value.size(), max_digits) && is_digit(value[value.size() - 1 - digits])) {
    ++digits;
  }
  const std::string_view before = value.substr(0, value.size() - digits);
  return digits > 0 && before.ends_with(':') ? before.substr(0, before.size() - 1) : value;
}

}  // namespace

std::optional<IpAddress> address_in(std::string_view value) {
  const std::string_view host = without_port(value);
  if (host.starts_with('[') && host.ends_with(']')) {
    return parse_ip(host.substr(1, host.size() - 2));
  }
  // With neither brackets nor dots, what looks like a port is the last group of an IPv6 address.
  return parse_ip(host.size() < value.size() && host.find('.') != std::string_view::npos ? host : value);
}

std::optional<std::string> subnet_of(std::string_view value) {
  constexpr std::array<std::uint8_t, 12> ipv4_prefix{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xFF, 0xFF};
  std::optional<IpAddress> address = address_in(value);
  if (!address) {
    return std::nullopt;
  }
  if (std::equal(ipv4_prefix.begin(), ipv4_prefix.end(), address->begin())) {
    return fmt::format("{}.{}.{}.0/24", (*address)[12], (*address)[13], (*address)[14]);
  }
  std::fill(address->begin() + 8, address->end(), 0);
  std::array<char, INET6_ADDRSTRLEN> text{};
  inet_ntop(AF_INET6, address->data(), text.data(), text.size());
  return fmt::format("{}/64", text.data());
}

std::optional<std::string_view> host_name_in(std::string_view value) {
  std::string_view name = without_port(value);
  name.remove_suffix(name.ends_with('.') ? 1 : 0);
  const auto may_be_in_name = [](char byte) {
    return is_word_byte(byte) || byte == '.' || byte == '-' || byte == '*' || static_cast<unsigned char>(byte) >= 0x80;
  };
  return !name.empty() && std::all_of(name.begin(), name.end(), may_be_in_name) ? std::optional{name} : std::nullopt;
}

}  // namespace logtrip::rules
