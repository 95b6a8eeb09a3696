// Picks the command, runs it, and turns whatever went wrong into a message and an exit status.
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <new>
#include <string>
#include <tuple>
#include <vector>

#include "cli/help.hpp"
#include "cli/options.hpp"
#include "commands/commands.hpp"
#include "core/log.hpp"
#include "core/spelling.hpp"
#include "match/bytes.hpp"
#include "os/descriptor.hpp"
#include "os/output.hpp"
#include "os/process.hpp"
#include "os/signals.hpp"
#include "output/console.hpp"

namespace logtrip::cli {

const std::string_view program_version = LOGTRIP_VERSION;

namespace {

const Command& command_named(const std::string& name) {
  std::vector<std::string> known;
  for (const Command* command : commands) {
    if (command->name == name) {
      return *command;
    }
    known.emplace_back(command->name);
  }
  if (name == "unmute") {
    throw Error{R"(unknown command "unmute"; "logtrip mute --for 0s" ends a mute)"};
  }
  if (name == "reload") {
    throw Error{R"(unknown command "reload"; send the daemon HUP, as "systemctl reload logtrip" does)"};
  }
  if (name == "-c" || name == "-e" || name == "-f") {
    throw Error{fmt::format(R"(the command comes first, as in "logtrip scan {} ..." (see "logtrip --help"))", name)};
  }
  known.insert(known.end(), {"help", "--help", "--version"});
  throw Error{fmt::format(R"(unknown command "{}"{} (see "logtrip --help"))", name, did_you_mean(name, known))};
}

void apply_forced_vector_target() {
  const auto name = os::environment_variable("LOGTRIP_VECTOR_TARGET");
  if (name && !match::force_vector_target(*name)) {
    throw Error{fmt::format(R"(LOGTRIP_VECTOR_TARGET is "{}", which this CPU or this build lacks)", *name)};
  }
}

ExitStatus carry_out(const Command& command, const std::vector<std::string>& words, os::Output& output) {
  try {
    std::vector<Option> options{command.options.begin(), command.options.end()};
    options.push_back(option::help);
    const Arguments arguments{words, options};
    if (arguments.has(option::help)) {
      output.write(help_for(command));
      return ExitStatus::fine;
    }
    Console console{output, arguments};
    return command.run(arguments, console);
  } catch (const UsageError& fault) {
    throw Error{fmt::format(R"({} (see "logtrip {} --help"))", fault.what(), command.name)};
  }
}

ExitStatus dispatch(const std::vector<std::string>& words, os::Output& output) {
  if (words.empty()) {
    std::ignore = os::write_all(STDERR_FILENO, overview_of(commands));
    return ExitStatus::fault;
  }
  const std::string& first = words.front();
  if (first == "help" || first == "--help" || first == "-h") {
    output.write(words.size() > 1 ? help_for(command_named(words[1])) : overview_of(commands));
    return ExitStatus::fine;
  }
  apply_forced_vector_target();
  if (first == "--version" || first == "-V") {
    output.write_line("logtrip " LOGTRIP_VERSION);
    return ExitStatus::fine;
  }
  return carry_out(command_named(first), {words.begin() + 1, words.end()}, output);
}

ExitStatus run_to_status(const std::vector<std::string>& words) {
  os::Output output{STDOUT_FILENO};
  // A closed pipe is no fault: its reader has seen enough. If the command's verdict is in by then, it stands.
  ExitStatus status = ExitStatus::fine;
  try {
    try {
      status = dispatch(words, output);
    } catch (const Error& fault) {
      log::error(fault.what());
      status = ExitStatus::fault;
    }
    output.flush();
    return status;
  } catch (const os::OutputFailure& failure) {
    if (failure.error_number() == EPIPE) {
      return status;
    }
    log::error(system_fault(failure.what(), failure.error_number()).what());
  } catch (const std::bad_alloc&) {
    log::error("out of memory");
  } catch (const std::exception& fault) {
    log::error(fault.what());
  }
  return ExitStatus::fault;
}

}  // namespace
}  // namespace logtrip::cli

int main(int argc, char** argv) {
  logtrip::os::reserve_standard_descriptors();
  logtrip::os::ignore_write_signals();
  return static_cast<int>(logtrip::cli::run_to_status({argv + 1, argv + argc}));
}
