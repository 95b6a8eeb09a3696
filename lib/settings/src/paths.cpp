#include "settings/paths.hpp"

#include <fmt/core.h>
#include <glob.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <span>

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

void add_matches(const std::string& glob, GlobResult& result) {
  // glob() gives its callback no pointer of ours.
  thread_local std::string fault;
  fault.clear();
  const auto note_fault = [](const char* directory, int error_number) {
    if (error_number != ENOENT && error_number != ENOTDIR) {
      fault = fmt::format("cannot list {}: {}", directory, system_reason(error_number));
    }
    return 0;
  };
  glob_t found{};
  if (::glob(glob.c_str(), GLOB_NOSORT, note_fault, &found) == 0) {
    const std::span paths{found.gl_pathv, found.gl_pathc};
    result.paths.insert(result.paths.end(), paths.begin(), paths.end());
  }
  ::globfree(&found);
  if (result.fault.empty()) {
    result.fault = fault;
  }
}

void expand_into(const std::string& glob, GlobResult& result) {
  const std::size_t stars = ("/" + glob + "/").find("/**/");
  if (stars == std::string::npos) {
    add_matches(glob, result);
    return;
  }
  const std::string above = glob.substr(0, stars);
  const std::string below = stars + 3 < glob.size() ? glob.substr(stars + 3) : "*";
  expand_into(above + below, result);
  GlobResult children;
  add_matches(above + "*", children);
  for (const std::string& child : children.paths) {
    // Not through symlinks, which may loop.
    if (std::error_code fault; fs::is_directory(fs::symlink_status(child, fault))) {
      expand_into(escape_wildcards(child) + "/**/" + below, result);
    }
  }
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

GlobResult expand_glob(const std::string& glob) {
  GlobResult result;
  expand_into(glob, result);
  std::sort(result.paths.begin(), result.paths.end());
  result.paths.erase(std::unique(result.paths.begin(), result.paths.end()), result.paths.end());
  return result;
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
