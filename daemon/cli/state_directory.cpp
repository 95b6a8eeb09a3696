#include "cli/state_directory.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <filesystem>

#include "admin/control_socket.hpp"
#include "cli/config_file.hpp"
#include "cli/options.hpp"
#include "os/process.hpp"

namespace logtrip::cli {
namespace {

// systemd gives this to the service as $STATE_DIRECTORY, which an operator's shell does not have.
constexpr const char* service_state_directory = "/var/lib/logtrip";

bool is_present(const std::string& path) { return ::access(path.c_str(), F_OK) == 0; }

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

std::string running_state_directory(const Arguments& arguments) {
  const std::string path = config_path(arguments);
  if (arguments.has(option::state_dir) || (!arguments.has(option::config) && !is_present(path))) {
    return state_directory(arguments, {});
  }
  const config::Loaded loaded = config::load(path);
  std::string chosen = state_directory(arguments, {.state_dir = loaded.state_dir});
  if (loaded.state_dir || is_present(admin::socket_path(chosen))) {
    return chosen;
  }
  if (!arguments.has(option::config) && is_present(service_state_directory)) {
    return service_state_directory;
  }
  if (!loaded.config) {
    print_diagnostics(loaded);
    throw Error{fmt::format("cannot learn the state directory from {}; name it with --state-dir", path)};
  }
  return chosen;
}

}  // namespace logtrip::cli
