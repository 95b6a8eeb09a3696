// Addresses and host names as logs write them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/network.hpp"

namespace logtrip::rules {

// Also with brackets or a port: "192.0.2.1:80", "[2001:db8::1]:443".
[[nodiscard]] std::optional<IpAddress> address_in(std::string_view value);

// The /24 or /64 of such an address.
[[nodiscard]] std::optional<std::string> subnet_of(std::string_view value);

// Without its port and its final dot. A URL or a mail address is no host name.
[[nodiscard]] std::optional<std::string_view> host_name_in(std::string_view value);

}  // namespace logtrip::rules
