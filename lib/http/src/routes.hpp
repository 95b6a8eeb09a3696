#pragma once

#include <optional>
#include <string>

#include "codec.hpp"
#include "http/server.hpp"

namespace logtrip::http {

[[nodiscard]] Response respond(const Request& request, const std::optional<std::string>& token, const Facts& facts);

}  // namespace logtrip::http
