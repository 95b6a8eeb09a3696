// What `scan` and `tail` share when they print lines as grep does.
#pragma once

#include <string>

namespace logtrip::cli {

[[nodiscard]] inline std::string name_in_rows(const std::string& path) {
  return path == "-" ? "(standard input)" : path;
}

}  // namespace logtrip::cli
