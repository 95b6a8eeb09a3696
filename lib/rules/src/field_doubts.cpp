#include "field_doubts.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "settings/wording.hpp"

namespace logtrip::rules {

std::optional<std::string> doubt_about_field(std::string_view name, std::span<const SourceParser* const> sources) {
  std::vector<std::string_view> names;
  bool is_open = false;
  for (const SourceParser* source : sources) {
    names.insert(names.end(), source->fields.names.begin(), source->fields.names.end());
    is_open = is_open || source->fields.is_open;
  }
  if (sources.empty() || std::find(names.begin(), names.end(), name) != names.end()) {
    return std::nullopt;
  }
  const std::string of_source =
      fmt::format(R"("parse: {}" of the source {})", sources.front()->parser, settings::quote(sources.front()->source));
  if (!is_open) {
    return fmt::format("{} cannot give the field {}{}", of_source, settings::quote(name),
                       settings::suggest(name, names));
  }
  // A line may bring any key, so only a likely slip is doubted: "stauts", but not "status_text" or "host".
  const std::optional<std::string_view> near = nearest(name, names);
  if (!near || name.size() > near->size() + 1 || near->size() > name.size() + 1) {
    return std::nullopt;
  }
  return fmt::format("{} has no field {}; did you mean {}? For a key of the line's own, write {}", of_source,
                     settings::quote(name), settings::quote(*near), settings::quote(fmt::format("fields.{}", name)));
}

}  // namespace logtrip::rules
