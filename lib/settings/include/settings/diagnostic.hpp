// What a load is asked to check, and how it says what is wrong.
#pragma once

#include <cstddef>
#include <string>

namespace logtrip::settings {

// Where something was written. Lines and columns count from 1.
struct Location {
  std::string file;
  std::size_t line = 0;
  std::size_t column = 0;
};

struct Diagnostic {
  enum class Level { warning, error };

  Level level = Level::error;
  Location location;  // line 0 stands for the file as a whole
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

}  // namespace logtrip::settings
