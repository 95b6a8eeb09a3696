// PATTERNS, as scan, tail and explain take them: -c FILE, or -e and -f as in grep, or else the first operand.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "cli/arguments.hpp"
#include "config/config.hpp"
#include "engine/settings.hpp"
#include "search/term_set.hpp"

namespace logtrip::cli {

struct TypedPatterns {
  std::vector<std::string> texts;
  search::TermKind kind = search::TermKind::literal;
  search::PatternOptions options;
};

struct ConfiguredRules {
  config::Config config;
  std::optional<std::string> source;  // one of the config's
};

using Patterns = std::variant<TypedPatterns, ConfiguredRules>;

struct Request {
  Patterns patterns;
  std::vector<std::string> operands;  // those that are not the pattern
};

// Reads pattern files and the config. Throws Error.
[[nodiscard]] Request read_request(const Arguments& arguments);

// Throws Error for a faulty regex or an oversized literal.
[[nodiscard]] std::shared_ptr<const search::TermSet> compile(TypedPatterns patterns, std::string_view sample = {});

struct Setup {
  ConfiguredRules rules;
  engine::Settings settings;
};

// Typed patterns become the one rule of a config with no sources, and see lines as grep does.
[[nodiscard]] Setup set_up_engine(Patterns patterns);

}  // namespace logtrip::cli
