#include "deliver/scrub.hpp"

#include <algorithm>
#include <vector>

#include "core/text.hpp"

namespace logtrip::deliver {

std::string scrub(std::string_view text, std::span<const std::string> secrets) {
  std::vector<bool> hidden(text.size());
  for (const std::string& secret : secrets) {
    for (std::size_t at = text.find(secret); at != std::string_view::npos; at = text.find(secret, at + 1)) {
      std::fill_n(hidden.begin() + static_cast<std::ptrdiff_t>(at), secret.size(), true);
    }
  }
  std::string scrubbed;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (!hidden[at]) {
      scrubbed += text[at];
    } else if (at == 0 || !hidden[at - 1]) {
      scrubbed += "***";
    }
  }
  return scrubbed;
}

std::string fit_to_show(std::string_view text, std::span<const std::string> secrets) {
  return escape_controls(scrub(text, secrets));
}

}  // namespace logtrip::deliver
