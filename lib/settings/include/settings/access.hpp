// Warnings about paths that the current user could not use. They do nothing unless LoadOptions::check_paths is set.
#pragma once

#include <string>

#include "settings/value.hpp"

namespace logtrip::settings {

enum class Target { file, directory };

// One that is missing is fine if it can be made. The warning shows `value` as written, as `path` may hold a secret.
void check_writable(const Value& value, const std::string& path, Target target);

}  // namespace logtrip::settings
