#include "access.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <fnmatch.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "settings/paths.hpp"

namespace logtrip::config {
namespace {

// 0, or the reason why not. Capabilities count, as they do for open().
int access_fault(const std::string& path, int mode) {
  return ::faccessat(AT_FDCWD, path.c_str(), mode, AT_EACCESS) == 0 ? 0 : errno;
}

bool is_excluded(const std::string& path, const std::vector<std::string>& exclude) {
  const std::string base_name = path.substr(path.rfind('/') + 1);
  return std::any_of(exclude.begin(), exclude.end(), [&](const std::string& glob) {
    return ::fnmatch(glob.c_str(), (glob.find('/') == std::string::npos ? base_name : path).c_str(), 0) == 0;
  });
}

int write_fault(std::string path, Target target) {
  if (target == Target::file && is_directory(path)) {
    return EISDIR;
  }
  int fault = target == Target::file ? access_fault(path, W_OK) : access_fault(path + "/", W_OK | X_OK);
  while (fault == ENOENT && !path.empty()) {
    path.erase(path.rfind('/'));
    fault = access_fault(path + "/", W_OK | X_OK);
  }
  return fault;
}

}  // namespace

void check_readable(const Value& value, const std::string& glob, const spec::Source& source) {
  if (!value.loading().options.check_paths) {
    return;
  }
  const bool is_one_path = !has_wildcard(glob);
  const bool may_be_missing = source.if_missing == spec::IfMissing::ignore;
  const GlobResult found = is_one_path ? GlobResult{{glob}} : expand_glob(glob);
  if (!found.fault.empty()) {
    value.warn(found.fault);
  } else if (found.paths.empty() && !may_be_missing) {
    value.warn(fmt::format("{} matches no file yet", value.shown()));
  }
  for (const std::string& path : found.paths) {
    if (is_directory(path)) {
      if (is_one_path) {
        value.warn(fmt::format(R"({} is a directory; add "/*.log" or the like to follow its files)", path));
      }
    } else if (const int fault = access_fault(path, R_OK);
               fault != 0 && (fault != ENOENT || !may_be_missing) && !is_excluded(path, source.exclude)) {
      value.warn(fmt::format("cannot read {}: {}", path, system_reason(fault)));
    }
  }
}

void check_writable(const Value& value, const std::string& path, Target target) {
  if (!value.loading().options.check_paths) {
    return;
  }
  if (const int fault = write_fault(path, target); fault != 0) {
    const std::string message = fmt::format("cannot write {}: {}", value.shown(), system_reason(fault));
    target == Target::directory&& value.loading().options.needs_state_dir ? value.error(message) : value.warn(message);
  }
}

}  // namespace logtrip::config
