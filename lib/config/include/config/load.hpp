// Reads a YAML config, with its includes and list files, into the checked structs of lib/spec.
//
//   const Loaded loaded = load("/etc/logtrip/logtrip.yaml", {.secrets = Secrets::required});
//   for (const Diagnostic& diagnostic : loaded.diagnostics) print(to_string(diagnostic));
//   if (loaded.config) start(*loaded.config);
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "spec/config.hpp"

namespace logtrip::config {

struct Diagnostic {
  enum class Level { warning, error };

  Level level = Level::error;
  spec::Place place;  // line 0 stands for the file as a whole
  std::string message;
};

// "FILE:LINE:COLUMN: what is wrong", with "warning: " after the place for a warning. Control bytes are escaped.
[[nodiscard]] std::string to_string(const Diagnostic& diagnostic);

// What a ${...} that is not set gives: an error, a warning, or nothing.
enum class Secrets { required, optional, ignored };

struct LoadOptions {
  Secrets secrets = Secrets::ignored;
  bool check_paths = false;      // warn of unreadable source paths, and of unwritable sink and state paths
  bool needs_state_dir = false;  // with check_paths, one that cannot be written is an error
};

struct Loaded {
  std::optional<spec::Config> config;    // absent if there is any error
  std::vector<Diagnostic> diagnostics;   // sorted by place
  std::optional<std::string> state_dir;  // of a faulty config too, if it could be made out
};

// Never throws: every fault becomes a diagnostic.
[[nodiscard]] Loaded load(const std::string& path, LoadOptions options = {});

// Patterns as grep's -f takes them: one a line, "#" and spaces included, empty lines skipped. The file may have a BOM
// or CRLF, be UTF-16 or be a pipe; "-" is standard input. Throws Error if it cannot be read or is over a limit.
[[nodiscard]] std::vector<std::string> read_pattern_file(const std::string& path);

}  // namespace logtrip::config
