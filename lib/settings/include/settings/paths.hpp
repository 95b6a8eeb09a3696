// Paths in a config, which count from the file that holds them.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace logtrip::settings {

// Relative if `config_file` is: for files that are read during the load, and named in its diagnostics.
[[nodiscard]] std::string path_beside(const std::string& config_file, std::string_view path);
[[nodiscard]] std::string absolute_path(const std::string& config_file, std::string_view path);

// The same for globs. A "*" or "[" in the name of the config's own directory is escaped.
[[nodiscard]] std::string glob_beside(const std::string& config_file, std::string_view glob);
[[nodiscard]] std::string absolute_glob(const std::string& config_file, std::string_view glob);

[[nodiscard]] bool has_wildcard(std::string_view glob);
[[nodiscard]] bool is_directory(const std::string& path);

// The same for every name of one file.
[[nodiscard]] std::string identity_of(const std::string& path);

// Throws Error, also for a pipe or a device, on which a reload could hang.
[[nodiscard]] std::string read_regular_file(const std::string& path, std::size_t max_bytes);

}  // namespace logtrip::settings
