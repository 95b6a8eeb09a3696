// What a load took from the file system.
#pragma once

#include <compare>
#include <map>
#include <string>

namespace logtrip::settings {

// All but the list files. A load that starts from these sees the config as it was, with the lists as they are.
using KeptReadings = std::map<std::string, std::string>;

struct ListPath {
  std::string path;
  bool is_glob = false;

  friend auto operator<=>(const ListPath&, const ListPath&) = default;
};

}  // namespace logtrip::settings
