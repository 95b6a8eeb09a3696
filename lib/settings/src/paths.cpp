#include "settings/paths.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#include <filesystem>

#include "core/error.hpp"
#include "os/descriptor.hpp"

namespace logtrip::settings {
namespace {

namespace fs = std::filesystem;

std::string escape_wildcards(std::string_view path) {
  std::string escaped;
  for (const char byte : path) {
    if (byte == '\\' || has_wildcard({&byte, 1})) {
      escaped += '\\';
    }
    escaped += byte;
  }
  return escaped;
}

// A relative path, and the directory that it counts from, which is empty or ends in "/".
struct Anchored {
  std::string directory;
  std::string_view rest;
};

Anchored beside(const std::string& config_file, std::string_view path) {
  if (path.starts_with('/')) {
    return {"", path};
  }
  while (path.starts_with("./") && !path.starts_with(".//")) {
    path.remove_prefix(2);
  }
  return {config_file.substr(0, config_file.rfind('/') + 1), path};
}

// Symlinks stay as they were named, unless ".." has to go through one.
Anchored from_root(const std::string& config_file, std::string_view path) {
  Anchored anchored = beside(config_file, path);
  if (path.starts_with('/')) {
    return anchored;
  }
  for (; anchored.rest.starts_with("../") && !anchored.rest.starts_with("..//"); anchored.rest.remove_prefix(3)) {
    anchored.directory += "../";
  }
  const fs::path directory = fs::absolute(anchored.directory + ".");
  std::error_code fault;
  const bool climbs = anchored.directory.find("../") != std::string::npos;
  const fs::path resolved = climbs ? fs::canonical(directory, fault) : directory.lexically_normal();
  anchored.directory = ((fault ? directory : resolved) / "").string();
  return anchored;
}

}  // namespace

std::string path_beside(const std::string& config_file, std::string_view path) {
  auto [directory, rest] = beside(config_file, path);
  return directory.append(rest);
}

std::string absolute_path(const std::string& config_file, std::string_view path) {
  auto [directory, rest] = from_root(config_file, path);
  return directory.append(rest);
}

std::string glob_beside(const std::string& config_file, std::string_view glob) {
  const auto [directory, rest] = beside(config_file, glob);
  return escape_wildcards(directory).append(rest);
}

std::string absolute_glob(const std::string& config_file, std::string_view glob) {
  const auto [directory, rest] = from_root(config_file, glob);
  return escape_wildcards(directory).append(rest);
}

bool has_wildcard(std::string_view glob) { return glob.find_first_of("*?[") != std::string_view::npos; }

bool is_directory(const std::string& path) {
  std::error_code fault;
  return fs::is_directory(path, fault);
}

std::string identity_of(const std::string& path) {
  struct stat status = {};
  return ::stat(path.c_str(), &status) == 0 ? fmt::format("{}:{}", status.st_dev, status.st_ino) : path;
}

std::string read_regular_file(const std::string& path, std::size_t max_bytes) {
  struct stat status = {};
  if (::stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode)) {
    throw Error{
        fmt::format("cannot read {}: it is {}", path, S_ISDIR(status.st_mode) ? "a directory" : "not a regular file")};
  }
  return os::read_whole_file(path, max_bytes);
}

}  // namespace logtrip::settings
