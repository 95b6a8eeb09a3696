// Durations, sizes, addresses and text encodings. Input: one value a line.
#include "core/network.hpp"
#include "core/size.hpp"
#include "core/text.hpp"
#include "core/time.hpp"
#include "core/utf8.hpp"
#include "targets.hpp"

namespace logtrip::fuzz {

void check_values(std::string_view input) {
  for (const std::string_view text : split_lines(input)) {
    if (const std::optional<Duration> duration = parse_duration(text)) {
      require(*duration >= Duration::zero() && *duration <= max_duration, "a duration is within its bounds");
      require(parse_duration(format_duration(*duration)) == std::chrono::floor<std::chrono::milliseconds>(*duration),
              "a duration can be written and read back");
    }
    if (const std::optional<std::uint64_t> size = parse_size(text)) {
      require(format_size(*size).ends_with('B'), "any size can be written");
    }
    if (const std::optional<IpRange> range = parse_cidr(text)) {
      const IpAddress address = parse_ip(text.substr(0, text.find('/'))).value();
      require(IpSet{{*range}}.contains(address), "a range holds the address that names it");
    }
  }
  const std::string escaped = escape_controls(input);
  require(utf8::find_invalid(escaped) == std::string::npos && escaped.find_first_of("\n\r\x1b") == std::string::npos,
          "escaped text is safe for a terminal");
  require(utf8::find_invalid(utf8::repair(utf8::from_saved_file(std::string{input}))) == std::string::npos,
          "repaired text is valid");
}

}  // namespace logtrip::fuzz
