#include "redaction.hpp"

#include <algorithm>
#include <optional>

namespace logtrip::rules {
namespace {

constexpr std::string_view replacement = "[redacted]";

// Where the string lies that follows a key, as in `"key": "text"` or `key="text"`, if it is written with escapes.
std::optional<TextSpan> escaped_string_behind(std::string_view text, std::size_t key_end) {
  const std::size_t sign = text.find_first_not_of("\" ", key_end);
  if (sign == std::string_view::npos || (text[sign] != ':' && text[sign] != '=')) {
    return std::nullopt;
  }
  const std::size_t quote = text.find_first_not_of(' ', sign + 1);
  if (quote == std::string_view::npos || text[quote] != '"') {
    return std::nullopt;
  }
  bool escaped = false;
  for (std::size_t at = quote + 1; at < text.size(); ++at) {
    if (text[at] == '"') {
      return escaped ? std::optional{TextSpan{quote + 1, at}} : std::nullopt;
    }
    if (text[at] == '\\') {
      escaped = true;
      ++at;
    }
  }
  return std::nullopt;
}

}  // namespace

std::string redact(std::span<const search::Regex> regexes, std::string_view text) {
  return Redaction{regexes, text}.part({0, text.size()});
}

Redaction::Redaction(std::span<const search::Regex> regexes, std::string_view text) : text_(text) {
  std::vector<TextSpan> spans;
  for (const search::Regex& regex : regexes) {
    const std::vector<TextSpan> found = regex.find_all(text);
    spans.insert(spans.end(), found.begin(), found.end());
  }
  std::sort(spans.begin(), spans.end(), [](TextSpan one, TextSpan two) { return one.begin < two.begin; });
  for (const TextSpan span : spans) {
    if (!hidden_.empty() && span.begin < hidden_.back().end) {
      hidden_.back().end = std::max(hidden_.back().end, span.end);
    } else {
      hidden_.push_back(span);
    }
  }
}

std::string Redaction::part(TextSpan span) const {
  std::string result;
  std::size_t from = span.begin;
  auto secret = std::partition_point(hidden_.begin(), hidden_.end(), [&](TextSpan each) { return each.end <= from; });
  for (; secret != hidden_.end() && secret->begin < span.end && from < span.end; ++secret) {
    result.append(text_.substr(from, std::max(secret->begin, from) - from)).append(replacement);
    from = secret->end;
  }
  return from < span.end ? result.append(text_.substr(from, span.end - from)) : result;
}

std::string Redaction::line_field(std::string_view name, std::string_view value) const {
  if (hidden_.empty() || value.empty()) {
    return std::string{value};
  }
  // Wherever the value stands behind its key. Of several such places, one that is hidden wins.
  constexpr std::size_t max_gap = 8;  // quotes, a colon or an equals sign, and spaces
  constexpr std::size_t max_places = 64;
  const std::string_view key = name.substr(name.rfind('.') + 1);
  std::size_t places = 0;
  bool located = false;
  for (std::size_t at = text_.find(key); at != std::string_view::npos; at = text_.find(key, at + 1)) {
    const std::size_t behind = at + key.size();
    const std::size_t gap = text_.substr(behind, max_gap + value.size()).find(value);
    if (++places > max_places) {
      return std::string{replacement};
    }
    if (gap != std::string_view::npos) {
      located = true;
      if (std::string shown = part({behind + gap, behind + gap + value.size()}); shown != value) {
        return shown;
      }
    }
    // Escapes move the bytes of a value, so it is shown whole or not at all.
    if (const std::optional<TextSpan> written = escaped_string_behind(text_, behind)) {
      located = true;
      if (part(*written) != written->of(text_)) {
        return std::string{replacement};
      }
    }
  }
  // A parser such as `access` finds values that stand behind no key.
  const bool has_key = located;
  places = 0;
  for (std::size_t at = has_key ? std::string_view::npos : text_.find(value); at != std::string_view::npos;
       at = text_.find(value, at + 1)) {
    if (++places > max_places) {
      return std::string{replacement};
    }
    located = true;
    if (std::string shown = part({at, at + value.size()}); shown != value) {
      return shown;
    }
  }
  // The text does hold a secret, so a value that cannot be placed may be it.
  return std::string{located ? value : replacement};
}

}  // namespace logtrip::rules
