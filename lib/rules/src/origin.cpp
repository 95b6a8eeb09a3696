#include "rules/origin.hpp"

#include "search/regex.hpp"

namespace logtrip::rules {
namespace {

void add_groups(const search::Regex& regex, std::string_view path, NamedValues& fields) {
  const std::optional<search::Captures> found = regex.capture(path);
  for (std::size_t index = 0; found && index < found->groups.size(); ++index) {
    if (const std::optional<TextSpan>& group = found->groups[index]) {
      fields.emplace_back(regex.group_names()[index], group->of(path));
    }
  }
}

}  // namespace

Origin origin_of(const std::string& source, const std::string& file, const std::optional<std::string>& path_fields,
                 const NamedValues& labels) {
  Origin origin{.source = source, .file = file, .labels = labels};
  if (path_fields) {
    add_groups(search::Regex{*path_fields}, file, origin.path_fields);
  }
  // Not anchored: a container sees the host's logs under a mount point.
  if (file.find("/var/log/pods/") != std::string::npos) {
    static const search::Regex kubelet_layout{
        "/var/log/pods/(?P<namespace>[^_/]+)_(?P<pod>[^_/]+)_[^/]+/(?P<container>[^/]+)/"};
    add_groups(kubelet_layout, file, origin.path_fields);
  } else if (file.find("/var/log/containers/") != std::string::npos) {
    static const search::Regex link_layout{
        R"(/var/log/containers/(?P<pod>[^_/]+)_(?P<namespace>[^_/]+)_(?P<container>[^_/]+)-[0-9a-f]+\.log)"};
    add_groups(link_layout, file, origin.path_fields);
  }
  return origin;
}

std::vector<std::string> origin_field_names(const std::optional<std::string>& path_fields, const NamedValues& labels) {
  std::vector<std::string> names = path_fields ? search::Regex{*path_fields}.group_names() : std::vector<std::string>{};
  names.insert(names.end(), {"namespace", "pod", "container"});
  for (const auto& [name, value] : labels) {
    names.push_back(name);
  }
  return names;
}

}  // namespace logtrip::rules
