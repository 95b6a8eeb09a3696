// Paths as plain strings. The empty directory is the working directory.
#pragma once

#include <cerrno>
#include <string>
#include <string_view>

namespace logtrip::follow {

[[nodiscard]] inline std::string_view name_of(std::string_view path) { return path.substr(path.rfind('/') + 1); }

[[nodiscard]] inline std::string directory_of(std::string_view path) {
  const std::size_t slash = path.rfind('/');
  if (slash == std::string_view::npos) {
    return "";
  }
  return std::string{path.substr(0, slash == 0 ? 1 : slash)};
}

[[nodiscard]] inline std::string join(std::string_view directory, std::string_view name) {
  std::string path;
  path.reserve(directory.size() + 1 + name.size());
  path += directory;
  if (!directory.empty() && !directory.ends_with('/')) {
    path += '/';
  }
  path += name;
  return path;
}

[[nodiscard]] constexpr bool means_absent(int error) { return error == ENOENT || error == ENOTDIR || error == ELOOP; }
[[nodiscard]] constexpr bool means_forbidden(int error) { return error == EACCES || error == EPERM; }

}  // namespace logtrip::follow
