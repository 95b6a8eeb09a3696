#include "folder.hpp"

#include <filesystem>
#include <fstream>

#include "core/error.hpp"

namespace logtrip::config {

namespace fs = std::filesystem;

void Folder::write(std::string_view name, std::string_view content) const {
  fs::create_directories(fs::path{path(name)}.parent_path());
  std::ofstream{path(name), std::ios::binary} << content;
}

Config Folder::config(std::string_view yaml) const {
  write("c.yaml", yaml);
  const Loaded loaded = load(path("c.yaml"));
  if (!loaded.config || !loaded.diagnostics.empty()) {
    throw Error{"the config should be clean, but gave: " + describe(loaded)};
  }
  return *loaded.config;
}

std::string Folder::faults(std::string_view yaml, LoadOptions options) const {
  write("c.yaml", yaml);
  const Loaded loaded = load(path("c.yaml"), options);
  bool has_error = false;
  for (const Diagnostic& diagnostic : loaded.diagnostics) {
    has_error = has_error || diagnostic.level == Diagnostic::Level::error;
  }
  if (has_error == loaded.config.has_value()) {
    throw Error{"there must be a config exactly when there is no error"};
  }
  return describe(loaded);
}

std::string Folder::describe(const Loaded& loaded) const {
  std::string text;
  for (const Diagnostic& diagnostic : loaded.diagnostics) {
    text += (text.empty() ? "" : "\n") + to_string(diagnostic);
  }
  for (std::size_t at = 0; (at = text.find(path(""))) != std::string::npos;) {
    text.erase(at, path("").size());
  }
  return text;
}

}  // namespace logtrip::config
