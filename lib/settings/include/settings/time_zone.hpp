#pragma once

#include <string>

namespace logtrip::settings {

// Whether cctz would load this zone: "UTC", or a TZif file under $TZDIR or else /usr/share/zoneinfo.
[[nodiscard]] bool time_zone_exists(const std::string& name);

}  // namespace logtrip::settings
