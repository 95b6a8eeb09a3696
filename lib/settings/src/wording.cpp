#include "settings/wording.hpp"

#include <fmt/core.h>

#include "core/utf8.hpp"

namespace logtrip::settings {
namespace {

constexpr std::size_t longest_quote = 80;
constexpr std::size_t most_listed = 24;

}  // namespace

std::string quote(std::string_view text) {
  return fmt::format(R"("{}{}")", utf8::truncate(text, longest_quote), text.size() > longest_quote ? "..." : "");
}

std::string suggest(std::string_view typed, Words candidates) {
  if (const auto near = nearest(typed, candidates)) {
    return fmt::format("; did you mean {}?", quote(*near));
  }
  if (candidates.empty() || candidates.size() > most_listed) {
    return {};
  }
  std::string text = "; expected ";
  for (std::size_t index = 0; index < candidates.size(); ++index) {
    if (index > 0) {
      text += index + 1 == candidates.size() ? " or " : ", ";
    }
    text += candidates[index];
  }
  return text;
}

}  // namespace logtrip::settings
