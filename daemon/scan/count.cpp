#include "scan/count.hpp"

#include <fmt/core.h>

#include "output/console.hpp"

namespace logtrip::cli {

void print_count(const std::string& path, std::uint64_t count, std::size_t files_in_scan, Console& console) {
  if (console.wants_json()) {
    console.print(JsonObject{}.add("file", path).add("count", count));
  } else if (files_in_scan > 1) {
    const std::string name = path.empty() ? "(no file)" : name_in_rows(path);
    console.print_line(fmt::format("{}:{}", console.is_terminal() ? escape_controls(name) : name, count));
  } else {
    console.print_line(std::to_string(count));
  }
}

}  // namespace logtrip::cli
