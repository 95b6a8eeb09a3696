#include "state_directory.hpp"

#include <filesystem>

#include "options.hpp"
#include "os/process.hpp"

namespace logtrip::cli {
namespace {

std::string default_directory() {
  if (const auto list = os::environment_variable("STATE_DIRECTORY")) {
    return list->substr(0, list->find(':'));  // systemd joins several with colons
  }
  if (const auto base = os::environment_variable("XDG_STATE_HOME")) {
    return *base + "/logtrip";
  }
  if (const auto home = os::environment_variable("HOME")) {
    return *home + "/.local/state/logtrip";
  }
  return {};
}

}  // namespace

std::string state_directory(const Arguments& arguments, const config::Config& config) {
  const std::string chosen =
      arguments.value(option::state_dir).value_or(config.state_dir.value_or(default_directory()));
  if (chosen.empty()) {
    throw UsageError{R"(there is no state directory: name one with --state-dir, or with "state_dir" in the config)"};
  }
  return std::filesystem::absolute(chosen).lexically_normal().string();
}

}  // namespace logtrip::cli
