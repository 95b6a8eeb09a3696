#include "settings/names.hpp"

#include <fmt/core.h>

#include <set>

namespace logtrip::settings {

void Names::define(const std::string& name, const Location& location, Report& report) {
  if (const auto [first, is_new] = locations_.emplace(name, location); !is_new) {
    report.error(location, fmt::format("the {} name {} is repeated (first at {}:{}); rename one", noun_, quote(name),
                                       first->second.file, first->second.line));
  }
}

std::string Names::refer(const Value& value) const {
  const std::optional<std::string> name = value.text("a name");
  if (name && !accepts_any_ && !locations_.contains(*name)) {
    std::vector<std::string_view> known;
    for (const auto& [each, location] : locations_) {
      known.emplace_back(each);
    }
    const std::string fix = known.empty() ? fmt::format(R"(; define it under "{}s")", noun_) : suggest(*name, known);
    value.error(fmt::format("unknown {} {}{}", noun_, quote(*name), fix));
  }
  return name.value_or("");
}

std::vector<std::string> Names::refer_to_some(const Value& value) const {
  std::vector<std::string> names;
  std::set<std::string> seen;
  for (const Value& item : value.nonempty_items()) {
    names.push_back(refer(item));
    if (!seen.insert(names.back()).second && !names.back().empty()) {
      item.error(fmt::format("the {} {} is repeated in this list", noun_, item.shown()));
    }
  }
  return names;
}

}  // namespace logtrip::settings
