#pragma once

#include <optional>
#include <string>

#include "admin/http_server.hpp"
#include "http/codec.hpp"

namespace logtrip::admin {

[[nodiscard]] Response respond(const Request& request, const std::optional<std::string>& token,
                               const HttpBackend& backend);

}  // namespace logtrip::admin
