// The names that rotation gives to a log's older files.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "directories.hpp"

namespace logtrip::source {

struct Relative {
  std::string name;

  // app.log.1, app.log-20261224.gz, app-2026-12-24.log or app.log.old: surely an older life of app.log. Names such as
  // app.log.bak and app-2.log may be anything, so only their content can tie them to it.
  bool rotation = false;
};

// Ends in .gz, .zst, .xz or the like.
[[nodiscard]] bool has_archive_name(std::string_view name);

[[nodiscard]] bool is_relative(std::string_view name, std::string_view live_name);

// "app.log" for the name of one of its rotations. Takes and gives paths too.
[[nodiscard]] std::optional<std::string> rotated_from(std::string_view path);

// Oldest first, as far as names tell. An archive is left out while its plain form exists, as it may be half written.
[[nodiscard]] std::vector<Relative> relatives(Directories::Entries entries, std::string_view live_name);

// Changes when a relative, or the live file, comes, goes or is replaced.
[[nodiscard]] std::uint64_t family_signature(Directories::Entries entries, std::string_view live_name);

}  // namespace logtrip::source
