#include "cli/patterns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <iterator>

#include "cli/config_file.hpp"
#include "cli/options.hpp"
#include "core/log.hpp"
#include "core/spelling.hpp"
#include "engine/ad_hoc.hpp"
#include "follow/glob.hpp"
#include "os/process.hpp"
#include "settings/list_file.hpp"

namespace logtrip::cli {
namespace {

// Each line is a pattern of its own, as in grep. There an empty one matches every line, which is most often a shell
// variable that was not set.
void add_typed(std::vector<std::string>& texts, std::string_view typed) {
  const std::size_t before = texts.size();
  for (const std::string_view line : split_lines(typed)) {
    if (!line.empty()) {
      texts.emplace_back(line);
    }
  }
  if (texts.size() == before) {
    throw UsageError{"a pattern may not be empty"};
  }
}

TypedPatterns read_typed(const Arguments& arguments, std::vector<std::string>& operands) {
  if (arguments.has(option::source)) {
    throw UsageError{"--source needs a config, named with -c"};
  }
  TypedPatterns patterns{
      .kind = arguments.has(option::regex) ? search::TermKind::regex : search::TermKind::literal,
      .options = {
          .ignore_case = arguments.has(option::ignore_case), .word = arguments.has(option::word), .ascii_word = true}};
  for (const std::string& typed : arguments.values(option::pattern)) {
    add_typed(patterns.texts, typed);
  }
  for (const std::string& path : arguments.values(option::pattern_file)) {
    std::vector<std::string> lines = settings::read_pattern_file(path);
    patterns.texts.insert(patterns.texts.end(), std::move_iterator{lines.begin()}, std::move_iterator{lines.end()});
  }
  if (!arguments.has(option::pattern) && !arguments.has(option::pattern_file)) {
    if (operands.empty()) {
      throw UsageError{"no pattern was given: use -e PATTERN, -f FILE or -c CONFIG"};
    }
    add_typed(patterns.texts, operands.front());
    operands.erase(operands.begin());
  }
  return patterns;
}

bool changes_reading(const config::Source& source) {
  const decode::TimestampSettings& stamps = source.timestamp;
  return stamps.field || stamps.format || stamps.zone || source.multiline || source.path_fields ||
         source.parser != parse::auto_parser();
}

std::size_t count_owned(const config::Source& source, const std::vector<std::string>& paths) {
  const std::vector<std::string> own = follow::expand(source);
  return static_cast<std::size_t>(std::count_if(paths.begin(), paths.end(), [&](const std::string& path) {
    std::error_code missing;
    return std::any_of(own.begin(), own.end(),
                       [&](const std::string& each) { return std::filesystem::equivalent(each, path, missing); });
  }));
}

// A source that keeps rules away from its files does so when they are named, too.
std::optional<std::string> source_for_named(const config::Config& config, const std::vector<std::string>& paths) {
  const config::Source* special = nullptr;
  for (const config::Source& source : config.sources) {
    const std::size_t owned = source.rules.empty() ? 0 : count_owned(source, paths);
    if (owned == paths.size()) {
      return source.name;
    }
    if (special == nullptr && (source.rules.empty() ? changes_reading(source) : owned > 0)) {
      special = &source;
    }
  }
  if (special != nullptr) {
    log::warning(
        fmt::format(R"(reading with default settings; add "--source {}" to read as that source does)", special->name));
  }
  return std::nullopt;
}

ConfiguredRules read_configured(const Arguments& arguments) {
  for (const Option& other :
       {option::pattern, option::pattern_file, option::regex, option::ignore_case, option::word}) {
    arguments.refuse_together(option::rules, other);
  }
  ConfiguredRules rules{.config = load_config(config_path(arguments)), .source = arguments.value(option::source)};
  std::vector<std::string> names;
  for (const config::Source& source : rules.config.sources) {
    names.push_back(source.name);
  }
  if (rules.source && std::count(names.begin(), names.end(), *rules.source) == 0) {
    throw Error{fmt::format(R"(the config has no source "{}"{})", *rules.source, did_you_mean(*rules.source, names))};
  }
  if (!rules.source && !arguments.operands().empty()) {
    rules.source = source_for_named(rules.config, arguments.operands());
  }
  return rules;
}

}  // namespace

Request read_request(const Arguments& arguments) {
  Request request{.operands = arguments.operands()};
  if (arguments.has(option::rules)) {
    request.patterns = read_configured(arguments);
  } else {
    request.patterns = read_typed(arguments, request.operands);
  }
  return request;
}

std::shared_ptr<const search::TermSet> compile(TypedPatterns patterns, std::string_view sample) {
  std::vector<search::Term> terms;
  terms.reserve(patterns.texts.size());
  for (std::string& text : patterns.texts) {
    terms.push_back({.text = std::move(text), .kind = patterns.kind, .options = patterns.options});
  }
  patterns.texts = std::vector<std::string>{};  // before the tables are built, which is when memory peaks
  return std::make_shared<const search::TermSet>(std::move(terms), sample);
}

Setup set_up_engine(Patterns patterns) {
  if (auto* rules = std::get_if<ConfiguredRules>(&patterns)) {
    engine::Settings settings{.host = rules->config.host.value_or(os::host_name())};
    return {.rules = std::move(*rules), .settings = std::move(settings)};
  }
  auto& typed = std::get<TypedPatterns>(patterns);
  rules::Match match{
      .kind = typed.kind == search::TermKind::regex ? rules::Match::Kind::regexes : rules::Match::Kind::literals,
      .patterns = std::move(typed.texts),
      .ignore_case = typed.options.ignore_case,
      .word = typed.options.word,
      .ascii_word = typed.options.ascii_word};
  return {.rules = {.config = engine::config_for_patterns(std::move(match))},
          .settings = {.host = os::host_name(), .view = engine::LineView::raw}};
}

}  // namespace logtrip::cli
