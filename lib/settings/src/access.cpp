#include "settings/access.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>

#include "settings/paths.hpp"

namespace logtrip::settings {
namespace {

// 0, or the reason why not. Capabilities count, as they do for open().
int access_fault(const std::string& path, int mode) {
  return ::faccessat(AT_FDCWD, path.c_str(), mode, AT_EACCESS) == 0 ? 0 : errno;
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

void check_writable(const Value& value, const std::string& path, Target target) {
  if (!value.loading().options.check_paths) {
    return;
  }
  if (const int fault = write_fault(path, target); fault != 0) {
    const std::string message = fmt::format("cannot write {}: {}", value.shown(), system_reason(fault));
    target == Target::directory&& value.loading().options.needs_state_dir ? value.error(message) : value.warn(message);
  }
}

}  // namespace logtrip::settings
