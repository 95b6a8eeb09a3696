#include "json_bounds.hpp"

#include "scan.hpp"

namespace logtrip::parse {

bool opens_object(std::string_view text) {
  if (!text.starts_with('{')) {
    return false;
  }
  const std::size_t next = text.find_first_not_of(" \t\r\n", 1);
  return next != nowhere && text[next] == '"';
}

std::size_t leading_object_size(std::string_view text) {
  std::size_t depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '"') {
      at = std::min(closing_quote(text, at + 1), text.size());
    } else if (text[at] == '{') {
      ++depth;
    } else if (text[at] == '}' && --depth == 0) {
      return at + 1;
    }
  }
  return nowhere;
}

std::size_t trailing_object_start(std::string_view text) {
  if (!text.ends_with('}')) {
    return nowhere;
  }
  std::size_t depth = 0;
  bool in_string = false;
  for (std::size_t at = text.size(); at-- > 0;) {
    if (text[at] == '"') {
      in_string = in_string == is_behind_backslash(text, at);
    } else if (!in_string && text[at] == '}') {
      ++depth;
    } else if (!in_string && text[at] == '{' && --depth == 0) {
      return at;
    }
  }
  return nowhere;
}

std::string_view trim_message(std::string_view text) {
  constexpr std::size_t escape_size = 4;
  for (text = trim(text); text.ends_with("#015") || text.ends_with("#012");) {
    text = trim(text.substr(0, text.size() - escape_size));
  }
  return text;
}

std::string_view lone_object(std::string_view line) {
  if (line.starts_with('{') && line.ends_with('}')) {
    return line;
  }
  line = trim_message(line);
  const std::size_t size = line.size();
  if (line.starts_with('[') || line.starts_with(',')) {
    line = trim(line.substr(1));
  }
  if (!line.starts_with('{')) {
    return {};
  }
  if (line.ends_with(']') || line.ends_with(',')) {
    line = trim(line.substr(0, line.size() - 1));
  }
  const bool is_alone = line.size() == size ? line.ends_with('}') : leading_object_size(line) == line.size();
  return is_alone ? line : std::string_view{};
}

std::string_view json_misfit_cause(std::string_view text) {
  text = trim(text);
  if (text == "{" || text == "[{" || text == "[ {") {
    return R"(its JSON objects take several lines each; set "multiline: json")";
  }
  if (text.starts_with('[') && opens_object(trim(text.substr(1))) && lone_object(text).empty()) {
    const std::string_view members = trim(text.substr(1));
    const std::size_t size = leading_object_size(members);
    if (size != nowhere && trim(members.substr(size)).starts_with(',')) {
      return "a JSON array has several objects on one line; write one object a line, as jq -c '.[]' does";
    }
  }
  return {};
}

}  // namespace logtrip::parse
