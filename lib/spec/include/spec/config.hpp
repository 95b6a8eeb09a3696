// A whole config, with its includes.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/network.hpp"
#include "spec/rule.hpp"
#include "spec/sink.hpp"
#include "spec/source.hpp"

namespace logtrip::spec {

struct Listen {
  IpAddress address{};
  std::uint16_t port = 0;  // 0 leaves the choice to the system
  std::string shown;       // as it was written, which holds no secret
  std::optional<std::string> token;

  friend bool operator==(const Listen&, const Listen&) = default;
};

struct Config {
  std::optional<std::string> state_dir;  // absolute
  std::optional<Listen> listen;
  std::vector<Source> sources;
  std::vector<Sink> sinks;  // never empty: one console sink if none was given
  std::vector<Rule> rules;
};

}  // namespace logtrip::spec
