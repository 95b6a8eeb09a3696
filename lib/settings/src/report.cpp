#include "settings/report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "core/text.hpp"

namespace logtrip::settings {

std::string to_string(const Diagnostic& diagnostic) {
  const Location& location = diagnostic.location;
  const std::string position = location.line == 0 ? "" : fmt::format(":{}:{}", location.line, location.column);
  const std::string_view level = diagnostic.level == Diagnostic::Level::warning ? "warning: " : "";
  return escape_controls(fmt::format("{}{}: {}{}", location.file, position, level, diagnostic.message));
}

Refusal::Refusal(Location location, const std::string& message)
    : std::runtime_error(message), location_(std::move(location)) {}

void Allowance::spend(std::size_t amount, const Location& location) {
  spent_ += amount;
  if (spent_ > limit_) {
    throw Refusal{location, fmt::format("the config is over the limit of {} {}", limit_, unit_)};
  }
}

void Report::error(const Location& location, const std::string& message) {
  if (errors_ == max_diagnostics) {
    throw Refusal{location, fmt::format("stopping after {} errors", max_diagnostics)};
  }
  if (add({Diagnostic::Level::error, location, message})) {
    ++errors_;
  }
}

void Report::warn(const Location& location, const std::string& message) {
  if (warnings_ > max_diagnostics) {
    return;
  }
  if (add({Diagnostic::Level::warning, location,
           warnings_ < max_diagnostics ? message : "more warnings are left out"})) {
    ++warnings_;
  }
}

void Report::note_refusal(const Refusal& refusal) {
  add({Diagnostic::Level::error, refusal.location(), refusal.what()});
  ++errors_;
}

std::vector<Diagnostic> Report::sorted() const {
  std::vector<Diagnostic> diagnostics = diagnostics_;
  std::stable_sort(diagnostics.begin(), diagnostics.end(), [](const Diagnostic& left, const Diagnostic& right) {
    return std::tie(left.location.file, left.location.line, left.location.column) <
           std::tie(right.location.file, right.location.line, right.location.column);
  });
  return diagnostics;
}

bool Report::add(Diagnostic diagnostic) {
  const bool is_new = seen_.insert(to_string(diagnostic)).second;
  if (is_new) {
    diagnostics_.push_back(std::move(diagnostic));
  }
  return is_new;
}

}  // namespace logtrip::settings
