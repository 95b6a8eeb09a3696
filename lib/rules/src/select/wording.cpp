#include "wording.hpp"

#include <fmt/format.h>

#include "core/utf8.hpp"

namespace logtrip::rules {

std::string quoted(std::string_view text) {
  constexpr std::size_t max_size = 200;
  return fmt::format(R"("{}{}")", utf8::truncate(text, max_size), text.size() > max_size ? "..." : "");
}

std::string one_of(std::span<const std::string_view> texts) {
  constexpr std::size_t max_listed = 3;
  if (texts.size() <= 1) {
    return texts.empty() ? "an entry of an empty list" : quoted(texts.front());
  }
  std::string list = "one of ";
  for (std::size_t index = 0; index < std::min(texts.size(), max_listed); ++index) {
    list += (index == 0 ? "" : ", ") + quoted(texts[index]);
  }
  return texts.size() > max_listed ? fmt::format("{} and {} more", list, texts.size() - max_listed) : list;
}

}  // namespace logtrip::rules
