#include "time/timestamp_location.hpp"

#include <algorithm>
#include <array>

#include "core/hash.hpp"
#include "core/network.hpp"
#include "core/size.hpp"
#include "core/text.hpp"

namespace logtrip::decode {
namespace {

bool is_among(char byte, std::string_view bytes) { return bytes.find(byte) != std::string_view::npos; }

// Takes the last word off the text, with what follows it.
std::string_view take_last_word(std::string_view& text) {
  const auto end = std::find_if(text.rbegin(), text.rend(), is_word_byte);
  const auto begin = std::find_if_not(end, text.rend(), is_word_byte);
  const std::string_view word{begin.base(), end.base()};
  text = {text.begin(), begin.base()};
  return word;
}

bool is_header_word(std::string_view word) {
  static constexpr std::array<std::string_view, 17> words{"mon",   "tue",   "wed",    "thu",      "fri",   "sat",
                                                          "sun",   "trace", "debug",  "info",     "warn",  "warning",
                                                          "error", "fatal", "notice", "critical", "severe"};
  return std::any_of(words.begin(), words.end(), [&](std::string_view each) {
    return std::equal(each.begin(), each.end(), word.begin(), word.end(),
                      [](char lower, char byte) { return lower == ascii_lower(byte); });
  });
}

// Nothing but syslog's priority and version, brackets, a weekday and a level.
bool is_bare_header(std::string_view before) {
  if (before.starts_with('<')) {
    return before.find_first_not_of("<>0123456789 ") == std::string_view::npos;
  }
  if (!std::all_of(before.begin(), before.end(),
                   [](char byte) { return is_letter(byte) || is_among(byte, "[] \t,|"); })) {
    return false;
  }
  for (std::string_view word = take_last_word(before); !word.empty(); word = take_last_word(before)) {
    if (!is_header_word(word)) {
      return false;
    }
  }
  return true;
}

// What stands in brackets or quotes, such as a thread's name, is one word.
std::uint64_t count_words(std::string_view text) {
  std::uint64_t words = 0;
  char closer = '\0';
  bool in_word = false;
  for (const char byte : text) {
    const bool separates = closer == '\0' && (byte == ' ' || byte == '\t' || byte == ',' || byte == '|' || byte == ';');
    words += in_word && separates ? 1 : 0;
    in_word = !separates;
    if (byte == closer) {
      closer = '\0';
    } else if (closer == '\0' && (byte == '[' || byte == '"')) {
      closer = byte == '[' ? ']' : '"';
    }
  }
  return words;
}

// Tells 2031-03-04 from 2031/03/04, 20310304, 04/Mar/2031 and Mar 4.
std::array<char, 2> layout_of(std::string_view stamp) {
  const auto digits = static_cast<std::size_t>(std::find_if_not(stamp.begin(), stamp.end(), is_digit) - stamp.begin());
  return {static_cast<char>((digits + 1) / 2), digits == 0 || digits == stamp.size() ? ' ' : stamp[digits]};
}

// As in `at=`, `at="` and `"at": "`.
bool ends_with_key(std::string_view before) {
  before = trim(before.substr(0, before.size() - (before.ends_with('"') ? 1 : 0)));
  return before.ends_with('=') || before.ends_with("\":");
}

bool is_host(std::string_view word) {
  return word.find_first_of(".:") != std::string_view::npos || word == "localhost";
}

// One address, or several: a virtual host's and the client's, or those that proxies passed on.
bool is_client(std::string_view text, bool is_known) {
  const std::size_t blank = text.find(' ');
  if (blank == std::string_view::npos) {
    return is_known || is_host(text);
  }
  WrittenTimestamp stamp;
  return is_host(text.substr(0, blank)) && is_host(text.substr(text.rfind(' '))) && !find_timestamp(text, 0, stamp);
}

// Servers escape the quotes in a user name, and Apache writes an empty one as "".
std::string_view before_request(std::string_view text) {
  constexpr std::size_t longest_header = 64 * kibibyte;
  text = text.substr(0, longest_header);
  std::size_t quote = text.find('"');
  while (quote != std::string_view::npos && (text[quote - 1] != ' ' || text.substr(quote).starts_with(R"("" [)"))) {
    quote = text.find('"', quote + 1);
  }
  return quote == std::string_view::npos || text.substr(0, quote).find('\n') != std::string_view::npos
             ? std::string_view{}
             : text.substr(0, quote);
}

}  // namespace

TimestampLocation place_of(std::string_view line, std::size_t at) {
  if (at == 0) {
    return {};
  }
  const std::string_view before = line.substr(0, at);
  std::string_view rest = before;
  const std::string_view lead = take_last_word(rest);
  const std::string_view marks = trim(before);
  const bool is_indented = line.front() == ' ' || line.front() == '\t';
  const bool follows_capitals =
      !lead.empty() && std::all_of(lead.begin(), lead.end(), [](char byte) { return byte >= 'A' && byte <= 'Z'; });
  const std::array<char, 2> layout = layout_of(line.substr(at));
  const char mark = !marks.empty() && is_among(marks.back(), "[](<|=:,\"'-") ? marks.back() : ' ';
  const std::array<char, 6> form{layout[0],
                                 layout[1],
                                 mark,
                                 static_cast<char>(mark == ' ' && follows_capitals),
                                 static_cast<char>(is_indented),
                                 static_cast<char>(is_embedded(line, at))};
  const bool is_keyed = ends_with_key(before);
  const std::uint64_t lead_hash = is_header_word(lead) ? 0 : hash_bytes(lead);  // one level is as good as another
  return {.kind = TimestampLocation::Kind::text,
          .form = hash_bytes({form.data(), form.size()}, is_keyed ? lead_hash : 0),
          .words = is_keyed ? 0 : count_words(before),
          .lead = lead_hash,
          .is_evident = !is_indented && is_bare_header(before),
          .is_indented = is_indented};
}

bool is_embedded(std::string_view line, std::size_t at) {
  const std::string_view before = line.substr(0, at);
  const bool in_quotes = std::count(before.begin(), before.end(), '"') % 2 == 1 && !before.ends_with('"');
  return in_quotes || before.find('?', before.rfind(' ') + 1) != std::string_view::npos;
}

std::optional<std::size_t> access_log_timestamp(std::string_view text, bool is_known, WrittenTimestamp& stamp) {
  const std::size_t dash = text.substr(0, timestamp_search_size).find(" - ");
  if (dash == std::string_view::npos || !is_client(text.substr(0, dash), is_known)) {
    return std::nullopt;
  }
  // From the end, since the user comes first. A variant of the format may have another kind of timestamp, or a few more
  // brackets.
  constexpr int max_brackets = 4;
  std::string_view header = before_request(text.substr(dash));
  std::optional<std::size_t> uncommon;
  for (int tried = 0; tried < max_brackets; ++tried) {
    const std::size_t bracket = header.rfind('[');
    if (bracket == std::string_view::npos) {
      break;
    }
    const std::string_view inside = header.substr(bracket + 1);
    const std::optional<WrittenTimestamp> found = timestamp_at(inside);
    if (found && (inside[2] == '/' || !uncommon)) {
      stamp = *found;
      uncommon = dash + bracket + 1;
      if (inside[2] == '/') {
        return uncommon;
      }
    }
    header = header.substr(0, bracket);
  }
  return uncommon && parse_ip(text.substr(0, text.find(' '))) ? uncommon : std::nullopt;
}

}  // namespace logtrip::decode
