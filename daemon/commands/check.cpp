#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "command.hpp"
#include "config_file.hpp"
#include "json.hpp"
#include "options.hpp"

namespace logtrip::cli {
namespace {

bool is_error(const config::Diagnostic& diagnostic) { return diagnostic.level == config::Diagnostic::Level::error; }

Json json_of(const config::Diagnostic& diagnostic) {
  const auto known = [](std::size_t number) { return number == 0 ? Json() : Json(number); };
  return {{"kind", is_error(diagnostic) ? "error" : "warning"},
          {"file", diagnostic.place.file},
          {"line", known(diagnostic.place.line)},
          {"column", known(diagnostic.place.column)},
          {"message", diagnostic.message}};
}

ExitStatus check(const Arguments& arguments, Console& console) {
  arguments.refuse_operands();
  const std::string path = config_path(arguments);
  const config::Loaded loaded = config::load(path, {.secrets = config::Secrets::optional, .check_paths = true});
  const auto errors =
      static_cast<std::size_t>(std::count_if(loaded.diagnostics.begin(), loaded.diagnostics.end(), is_error));
  const std::size_t warnings = loaded.diagnostics.size() - errors;

  if (console.wants_json()) {
    for (const config::Diagnostic& diagnostic : loaded.diagnostics) {
      print_json(console, json_of(diagnostic));
    }
    print_json(console,
               {{"kind", "result"}, {"file", path}, {"ok", errors == 0}, {"errors", errors}, {"warnings", warnings}});
  } else {
    print_diagnostics(loaded);
    const std::string verdict = loaded.config ? fmt::format("{}: {}, {}, {}", console.paint(Paint::good, "ok"),
                                                            counted(loaded.config->rules.size(), "rule"),
                                                            counted(loaded.config->sources.size(), "source"),
                                                            counted(loaded.config->sinks.size(), "sink"))
                                              : console.paint(Paint::bad, counted(errors, "error"));
    console.print_line(fmt::format("{}: {}{}", escape_controls(path), verdict,
                                   warnings == 0 ? "" : "; " + counted(warnings, "warning")));
  }
  return loaded.config ? ExitStatus::fine : ExitStatus::fault;
}

constexpr std::array check_options{option::config, option::format, option::colour};

constexpr std::array check_examples{
    Example{"Check a config before it goes live", "logtrip check -c logtrip.yaml"},
    Example{"Check the installed one, for a script to read", "logtrip check --format json"},
};

}  // namespace

const Command check_command{
    .name = "check",
    .summary = "Report every fault of a config",
    .usage = "[-c FILE]",
    .details = "Paths that cannot be read and secrets that are not set give warnings. Only errors make the status 2.",
    .options = check_options,
    .examples = check_examples,
    .run = check,
};

}  // namespace logtrip::cli
