#include "discover/own_files.hpp"

#include <algorithm>
#include <string_view>

#include "discover/paths.hpp"
#include "read/content.hpp"
#include "rotation/rotated_names.hpp"

namespace logtrip::follow {
namespace {

// spdlog turns alerts.json into alerts.1.json.
bool is_numbered_form(std::string_view path, std::string_view own) {
  const std::size_t dot = name_of(own).rfind('.');
  if (dot == std::string_view::npos || path.size() < own.size() + 2) {
    return false;
  }
  const std::size_t cut = own.size() - name_of(own).size() + dot;
  const std::string_view number = path.substr(cut + 1, path.size() - own.size() - 1);
  return path.starts_with(own.substr(0, cut + 1)) && path.ends_with(own.substr(cut)) &&
         number.find_first_not_of("0123456789") == std::string_view::npos;
}

}  // namespace

bool OwnFiles::includes(const std::string& real_path) {
  if (real_paths_.empty()) {
    std::vector<std::string> resolved;
    for (const std::string& path : paths_) {
      resolved.push_back(resolve(path));
    }
    real_paths_ = std::move(resolved);
  }
  const std::optional<std::string> origin = rotated_from(real_path);
  return std::any_of(real_paths_.begin(), real_paths_.end(), [&](const std::string& own) {
    return real_path == own || origin == own || real_path.starts_with(join(own, "")) ||
           is_numbered_form(real_path, own);
  });
}

// A file that does not exist now may still have rotated forms, so its directory is resolved in its place.
std::string OwnFiles::resolve(const std::string& path) const {
  const os::Outcome<std::string> real = files_.resolve(path);
  if (real) {
    return real.value;
  }
  if (!means_absent(real.error) && !means_forbidden(real.error)) {
    throw Fault{path, real.error};
  }
  const std::string directory = directory_of(path);
  return directory.empty() || directory == path ? path : join(resolve(directory), name_of(path));
}

}  // namespace logtrip::follow
