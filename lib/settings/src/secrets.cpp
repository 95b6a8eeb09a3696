#include "secrets.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "core/text.hpp"
#include "core/utf8.hpp"
#include "settings/paths.hpp"

namespace logtrip::settings {
namespace {

constexpr std::string_view file_prefix = "file:";

bool is_reference(std::string_view inside) {
  if (inside.starts_with(file_prefix)) {
    return inside.size() > file_prefix.size();
  }
  return !inside.empty() && std::all_of(inside.begin(), inside.end(), is_word_byte);
}

// Throws Error if it is not set.
std::string look_up(std::string_view reference, const std::string& config_file, Loading& loading) {
  if (reference.starts_with(file_prefix)) {
    const std::string path = path_beside(config_file, reference.substr(file_prefix.size()));
    std::string value = utf8::from_saved_file(
        loading.read_once("secret " + path, [&] { return read_regular_file(path, max_secret_size); }));
    if (value.ends_with('\n')) {
      value.resize(value.size() - (value.ends_with("\r\n") ? 2 : 1));
    }
    return value;
  }
  const char* value = std::getenv(std::string{reference}.c_str());
  if (value == nullptr) {
    throw Error{fmt::format("the environment variable {} is not set", reference)};
  }
  return value;
}

std::optional<std::string> resolve(std::string_view reference, const Node& scalar, Loading& loading) {
  try {
    return look_up(reference, *scalar.file, loading);
  } catch (const Error& unset) {
    if (loading.options.secrets == Secrets::required) {
      loading.report.error(scalar.location(), unset.what());
    } else if (loading.options.secrets == Secrets::optional) {
      loading.report.warn(scalar.location(), unset.what());
    }
    return std::nullopt;
  }
}

}  // namespace

std::vector<std::string_view> references_in(std::string_view text) {
  std::vector<std::string_view> references;
  for (std::size_t open = text.find("${"); open != std::string_view::npos; open = text.find("${", open + 2)) {
    const std::size_t close = text.find_first_of("$}", open + 2);
    if (close != std::string_view::npos && text[close] == '}' &&
        is_reference(text.substr(open + 2, close - open - 2))) {
      references.push_back(text.substr(open + 2, close - open - 2));
    }
  }
  return references;
}

std::optional<std::string> expand_secrets(const Node& scalar, Loading& loading, std::vector<std::string>& secrets) {
  std::string expanded;
  bool complete = true;
  for (std::string_view rest = scalar.text; !rest.empty();) {
    if (rest.starts_with("$${")) {
      expanded += "${";
      rest.remove_prefix(3);
    } else if (rest.starts_with("${")) {
      const std::size_t close = rest.find('}');
      if (close == std::string_view::npos || !is_reference(rest.substr(2, close - 2))) {
        loading.report.error(scalar.location(), R"(expected ${NAME} or ${file:PATH}; write "$${" for a plain "${")");
        return std::nullopt;
      }
      const std::optional<std::string> value = resolve(rest.substr(2, close - 2), scalar, loading);
      complete = complete && value.has_value();
      if (value && !value->empty()) {
        loading.budget.yaml_text.spend(value->size(), scalar.location());
        expanded += *value;
        if (std::find(secrets.begin(), secrets.end(), *value) == secrets.end()) {
          secrets.push_back(*value);
        }
      }
      rest.remove_prefix(close + 1);
    } else {
      expanded += rest.front();
      rest.remove_prefix(1);
    }
  }
  return complete ? std::optional{expanded} : std::nullopt;
}

}  // namespace logtrip::settings
