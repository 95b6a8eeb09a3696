#include "running_daemon.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include "config_file.hpp"
#include "control/socket.hpp"
#include "options.hpp"
#include "state_directory.hpp"

namespace logtrip::cli {
namespace {

// systemd gives this to the service as $STATE_DIRECTORY, which an operator's shell does not have.
constexpr const char* service_state_directory = "/var/lib/logtrip";

bool is_present(const std::string& path) { return ::access(path.c_str(), F_OK) == 0; }

}  // namespace

std::string running_state_directory(const Arguments& arguments) {
  const std::string path = config_path(arguments);
  if (arguments.has(option::state_dir) || (!arguments.has(option::config) && !is_present(path))) {
    return state_directory(arguments, {});
  }
  const config::Loaded loaded = config::load(path);
  std::string chosen = state_directory(arguments, {.state_dir = loaded.state_dir});
  if (loaded.state_dir || is_present(control::socket_path(chosen))) {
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
