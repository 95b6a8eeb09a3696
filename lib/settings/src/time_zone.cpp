#include "settings/time_zone.hpp"

#include <cstdlib>

#include "core/error.hpp"
#include "core/size.hpp"
#include "settings/paths.hpp"

namespace logtrip::settings {

bool time_zone_exists(const std::string& name) {
  if (name == "UTC") {
    return true;
  }
  const char* chosen = std::getenv("TZDIR");
  const std::string directory = chosen != nullptr && *chosen != '\0' ? chosen : "/usr/share/zoneinfo";
  try {
    return read_regular_file(name.starts_with('/') ? name : directory + "/" + name, mebibyte).starts_with("TZif");
  } catch (const Error&) {
    return false;
  }
}

}  // namespace logtrip::settings
