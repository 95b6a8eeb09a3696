// Makes a receiver's words fit to show. They may repeat anything that we sent it, in parts or encoded.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace logtrip::sinks {

class Redactor {
 public:
  static constexpr std::size_t max_excerpt_size = 512;

  // Hides it whole, and each of its parts between such marks as "/", "=" and a space.
  void hide(std::string_view secret);
  // Hides all but the scheme, the host, the port and the names in the query.
  void hide_url(std::string_view url);

  // The start of the text, on one line, with "***" for what is hidden and its control characters escaped.
  [[nodiscard]] std::string excerpt(std::string_view text) const;

 private:
  void hide_spelling(std::string_view secret);
  void hide_part(std::string_view part);

  std::vector<std::string> secrets_;
  std::vector<std::string> words_;  // so short that they are hidden only where they stand alone
};

}  // namespace logtrip::sinks
