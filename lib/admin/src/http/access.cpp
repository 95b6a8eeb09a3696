#include "http/access.hpp"

#include <cstdint>

#include "core/network.hpp"
#include "core/text.hpp"

namespace logtrip::admin {
namespace {

// Up to the padding, or to whatever else is no digit.
std::string from_base64(std::string_view text) {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string bytes;
  std::size_t bits = 0;
  unsigned held = 0;
  for (const char digit : text.substr(0, text.find_first_not_of(digits))) {
    bits = bits << 6U | digits.find(digit);
    held += 6;
    if (held >= 8) {
      held -= 8;
      bytes += static_cast<char>(bits >> held & 0xFFU);
    }
  }
  return bytes;
}

// Its time does not tell how much of a guess was right.
bool equals_secret(std::string_view guess, std::string_view secret) {
  volatile int difference = guess.size() == secret.size() ? 0 : 1;
  for (std::size_t index = 0; index < guess.size() && !secret.empty(); ++index) {
    difference = difference | (guess[index] ^ secret[index % secret.size()]);
  }
  return difference == 0;
}

}  // namespace

bool is_direct_host(std::string_view host) {
  const std::size_t colon = host.rfind(':');
  if (colon != std::string_view::npos && host.find_first_not_of("0123456789", colon + 1) == std::string_view::npos) {
    host = host.substr(0, colon);
  }
  if (host.starts_with('[') && host.ends_with(']')) {
    host = host.substr(1, host.size() - 2);
  }
  return ascii_lower(host) == "localhost" || parse_ip(host).has_value();
}

bool carries_token(std::string_view authorization, std::string_view token) {
  authorization = trim(authorization);
  const std::string scheme = ascii_lower(authorization.substr(0, authorization.find(' ')));
  const std::string_view credentials = trim(authorization.substr(scheme.size()));
  if (scheme == "basic") {
    const std::string pair = from_base64(credentials);
    const std::size_t colon = pair.find(':');
    return colon != std::string::npos && equals_secret(std::string_view{pair}.substr(colon + 1), token);
  }
  return scheme == "bearer" && equals_secret(credentials, token);
}

}  // namespace logtrip::admin
