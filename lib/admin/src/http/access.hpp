// Who may ask.
#pragma once

#include <string>
#include <string_view>

namespace logtrip::admin {

// Whether a Host header names this machine in a way that no DNS server has a say in. Without this check, any web page
// could point its own name at 127.0.0.1 and read the alerts through a visitor's browser.
[[nodiscard]] bool is_direct_host(std::string_view host);

// Whether an Authorization header has the token: as a Bearer token, or as the Basic password of any user.
[[nodiscard]] bool carries_token(std::string_view authorization, std::string_view token);

}  // namespace logtrip::admin
