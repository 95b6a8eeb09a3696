// What each file in commands/ defines.
#pragma once

#include <span>
#include <string_view>

#include "cli/arguments.hpp"

namespace logtrip::cli {

class Console;

enum class ExitStatus {
  fine = 0,
  negative = 1,  // nothing was found, a test failed, alerts are still queued, or the daemon is not well
  fault = 2,     // bad usage, config or I/O
};

struct Example {
  std::string_view purpose;
  std::string_view line;
};

struct Command {
  std::string_view name;
  std::string_view summary;
  std::string_view usage;  // what follows the name
  std::string_view details;
  std::span<const Option> options;  // besides --help
  std::span<const Example> examples;

  // May throw Error, which means ExitStatus::fault.
  ExitStatus (*run)(const Arguments& arguments, Console& console);
};

extern const std::string_view program_version;

}  // namespace logtrip::cli
