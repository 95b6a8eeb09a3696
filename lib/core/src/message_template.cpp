#include "core/message_template.hpp"

#include "core/error.hpp"
#include "core/text.hpp"

namespace logtrip {

MessageTemplate::MessageTemplate(std::string_view source) : texts_(1) {
  while (!source.empty()) {
    if (source.starts_with("{{") || source.starts_with("}}")) {
      texts_.back() += source.front();
      source.remove_prefix(2);
    } else if (source.front() == '{') {
      const std::size_t close = source.find_first_of("{}", 1);
      if (close == std::string_view::npos || source[close] != '}') {
        throw Error{R"("{" is not closed; write "{{" for a plain brace)"};
      }
      const std::string_view name = trim(source.substr(1, close - 1));
      if (name.empty()) {
        throw Error{R"("{}" names no field; write "{{}}" for plain braces)"};
      }
      names_.emplace_back(name);
      texts_.emplace_back();
      source.remove_prefix(close + 1);
    } else {
      texts_.back() += source.front();
      source.remove_prefix(1);
    }
  }
}

std::string MessageTemplate::render(const std::function<std::string(std::string_view name)>& value_of) const {
  std::string message = texts_.front();
  for (std::size_t index = 0; index < names_.size(); ++index) {
    message += value_of(names_[index]);
    message += texts_[index + 1];
  }
  return message;
}

}  // namespace logtrip
