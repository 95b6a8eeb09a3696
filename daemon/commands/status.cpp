#include <array>

#include "admin/control_socket.hpp"
#include "cli/options.hpp"
#include "cli/state_directory.hpp"
#include "commands/commands.hpp"
#include "core/log.hpp"
#include "output/status_text.hpp"
#include "status/health.hpp"
#include "status/render.hpp"

namespace logtrip::cli {
namespace {

ExitStatus show_status(const Arguments& arguments, Console& console) {
  arguments.refuse_operands();
  std::string json;
  try {
    json = admin::request_status(running_state_directory(arguments));
  } catch (const admin::Unreachable& silence) {
    log::error(silence.what());
    return ExitStatus::negative;
  }
  const status::Snapshot snapshot = status::from_json(json);
  if (console.wants_json()) {
    console.print_line(json);
  } else {
    print_status(console, snapshot);
  }
  return status::faults_of(snapshot).empty() ? ExitStatus::fine : ExitStatus::negative;
}

constexpr std::array status_options{option::config, option::state_dir, option::format, option::colour};

constexpr std::array status_examples{
    Example{"See whether the installed service is well", "logtrip status"},
    Example{"Ask another daemon, for a script to read", "logtrip status --state-dir state --format json"},
};

}  // namespace

const Command status_command{
    .name = "status",
    .summary = "Show a running daemon's files, rules, sinks and mutes",
    .usage = "[-c FILE] [--state-dir DIR]",
    .details =
        "It asks over a socket in the state directory, which the daemon's user and group may use.\n"
        "The exit status is 1 if no daemon answers there, or if it is unhealthy.",
    .options = status_options,
    .examples = status_examples,
    .run = show_status,
};

}  // namespace logtrip::cli
