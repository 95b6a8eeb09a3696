// A whole config, with its includes.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "spec/rule.hpp"
#include "spec/sink.hpp"
#include "spec/source.hpp"

namespace logtrip::spec {

struct Config {
  std::optional<std::string> state_dir;  // absolute
  std::vector<Source> sources;
  std::vector<Sink> sinks;  // never empty: one console sink if none was given
  std::vector<Rule> rules;
};

}  // namespace logtrip::spec
