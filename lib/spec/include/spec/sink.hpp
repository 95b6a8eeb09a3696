// A sink as its config describes it, with ${...} expanded. Paths are absolute.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/severity.hpp"
#include "core/text.hpp"
#include "core/time.hpp"

namespace logtrip::spec {

enum class OutputFormat { text, json };

struct ConsoleSink {
  OutputFormat format = OutputFormat::text;
  friend bool operator==(const ConsoleSink&, const ConsoleSink&) = default;
};

struct FileSink {
  std::string path;
  OutputFormat format = OutputFormat::text;
  std::optional<std::uint64_t> max_size;  // no rotation without it
  std::size_t max_files = 5;              // rotated files kept beside the live one
  friend bool operator==(const FileSink&, const FileSink&) = default;
};

using Destination = std::variant<ConsoleSink, FileSink>;

struct Limit {
  std::uint64_t count = 0;
  Duration within{};
  friend bool operator==(const Limit&, const Limit&) = default;
};

struct Sink {
  std::string name;
  Destination destination;
  Severity min_severity = Severity::info;
  bool is_default = true;
  std::optional<Limit> limit;
  std::optional<Duration> batch;
  std::size_t max_pending = 100'000;
  std::vector<std::string> secrets;  // values that came from ${...}; no message may hold them
  friend bool operator==(const Sink&, const Sink&) = default;
};

}  // namespace logtrip::spec
