// Warnings about paths that the current user could not use. They do nothing unless LoadOptions::check_paths is set.
#pragma once

#include <string>
#include <vector>

#include "settings/value.hpp"
#include "spec/source.hpp"

namespace logtrip::config {

using namespace settings;

void check_readable(const Value& value, const std::string& glob, const spec::Source& source);

enum class Target { file, directory };

// One that is missing is fine if it can be made. The warning shows `value` as written, as `path` may hold a secret.
void check_writable(const Value& value, const std::string& path, Target target);

}  // namespace logtrip::config
