#include "transport/redactor.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include "deliver/scrub.hpp"
#include "layout/parts.hpp"

namespace logtrip::sinks {
namespace {

constexpr std::size_t shortest_hidden_word = 3;
constexpr std::size_t shortest_hidden_anywhere = 8;

// Common in URLs and headers, and needed to understand a reason.
constexpr std::array<std::string_view, 12> public_words{"alert", "alerts", "api",   "basic",    "bearer", "enqueue",
                                                        "hook",  "hooks",  "token", "services", "json",   "webhook"};

// Calls `take` for each longest run of bytes that belong, and for each byte between them.
template <typename Belongs, typename Take>
void for_each_run(std::string_view text, Belongs belongs, Take take) {
  while (!text.empty()) {
    const auto size = static_cast<std::size_t>(std::find_if_not(text.begin(), text.end(), belongs) - text.begin());
    take(text.substr(0, std::max<std::size_t>(size, 1)));
    text.remove_prefix(std::max<std::size_t>(size, 1));
  }
}

std::string percent_decoded(std::string_view text) {
  std::string decoded;
  for (std::size_t at = 0; at < text.size(); ++at) {
    unsigned char byte = 0;
    const char* const digits = text.data() + at + 1;
    if (text[at] == '%' && at + 2 < text.size() && std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2) {
      decoded += static_cast<char>(byte);
      at += 2;
    } else {
      decoded += text[at];
    }
  }
  return decoded;
}

}  // namespace

void Redactor::hide(std::string_view secret) {
  hide_spelling(secret);
  hide_spelling(percent_decoded(secret));
}

void Redactor::hide_spelling(std::string_view secret) {
  constexpr std::string_view marks = "/?&=:;,@# ";
  hide_part(secret);
  for_each_run(
      secret, [&](char byte) { return marks.find(byte) == std::string_view::npos; },
      [&](std::string_view part) { hide_part(part); });
  // No encoding for a URL, JSON or HTML changes these.
  for_each_run(secret, is_word_byte, [&](std::string_view run) {
    if (run.size() >= shortest_hidden_anywhere) {
      hide_part(run);
    }
  });
}

void Redactor::hide_part(std::string_view part) {
  if (part.size() < shortest_hidden_word ||
      std::find(public_words.begin(), public_words.end(), ascii_lower(part)) != public_words.end()) {
    return;
  }
  const bool is_word = part.size() < shortest_hidden_anywhere && std::all_of(part.begin(), part.end(), is_word_byte);
  (is_word ? words_ : secrets_).emplace_back(part);
}

void Redactor::hide_url(std::string_view url) {
  const std::size_t scheme_end = url.find("://");
  url.remove_prefix(scheme_end == std::string_view::npos ? 0 : scheme_end + 3);
  const std::size_t path = std::min(url.find_first_of("/?#"), url.size());
  const std::size_t query = std::min(url.find_first_of("?#"), url.size());
  if (const std::size_t login_end = url.substr(0, path).rfind('@'); login_end != std::string_view::npos) {
    hide(url.substr(0, login_end));
  }
  hide(url.substr(path, query - path));
  for_each_run(
      url.substr(query), [](char byte) { return byte != '&' && byte != '?' && byte != '#'; },
      [&](std::string_view setting) { hide(setting.substr(setting.find('=') + 1)); });
}

// It is cut last, or the start of a secret might be left.
std::string Redactor::excerpt(std::string_view text) const {
  std::string line;
  for_each_run(deliver::scrub(trim(text), secrets_), is_word_byte, [&](std::string_view run) {
    if (!trim(run).empty()) {
      line += std::find(words_.begin(), words_.end(), run) == words_.end() ? run : "***";
    } else if (!line.ends_with(' ')) {
      line += ' ';
    }
  });
  return clipped_line(line, max_excerpt_size);
}

}  // namespace logtrip::sinks
