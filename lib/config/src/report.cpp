#include "report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "core/text.hpp"

namespace logtrip::config {

std::string to_string(const Diagnostic& diagnostic) {
  const spec::Place& place = diagnostic.place;
  const std::string position = place.line == 0 ? "" : fmt::format(":{}:{}", place.line, place.column);
  const std::string_view level = diagnostic.level == Diagnostic::Level::warning ? "warning: " : "";
  return escape_controls(fmt::format("{}{}: {}{}", place.file, position, level, diagnostic.message));
}

Refusal::Refusal(spec::Place place, const std::string& message)
    : std::runtime_error(message), place_(std::move(place)) {}

void Allowance::spend(std::size_t amount, const spec::Place& place) {
  spent_ += amount;
  if (spent_ > limit_) {
    throw Refusal{place, fmt::format("the config is over the limit of {} {}", limit_, unit_)};
  }
}

void Report::error(const spec::Place& place, const std::string& message) {
  if (errors_ == max_diagnostics) {
    throw Refusal{place, fmt::format("stopping after {} errors", max_diagnostics)};
  }
  if (add({Diagnostic::Level::error, place, message})) {
    ++errors_;
  }
}

void Report::warn(const spec::Place& place, const std::string& message) {
  if (warnings_ > max_diagnostics) {
    return;
  }
  if (add({Diagnostic::Level::warning, place, warnings_ < max_diagnostics ? message : "more warnings are left out"})) {
    ++warnings_;
  }
}

void Report::note_refusal(const Refusal& refusal) {
  add({Diagnostic::Level::error, refusal.place(), refusal.what()});
  ++errors_;
}

std::vector<Diagnostic> Report::sorted() const {
  std::vector<Diagnostic> diagnostics = diagnostics_;
  std::stable_sort(diagnostics.begin(), diagnostics.end(), [](const Diagnostic& left, const Diagnostic& right) {
    return std::tie(left.place.file, left.place.line, left.place.column) <
           std::tie(right.place.file, right.place.line, right.place.column);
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

}  // namespace logtrip::config
