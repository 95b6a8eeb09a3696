// Message templates. Input: one template a line.
#include "core/error.hpp"
#include "core/message_template.hpp"
#include "core/text.hpp"
#include "targets.hpp"

namespace logtrip::fuzz {

void check_templates(std::string_view input) {
  for (const std::string_view source : split_lines(input)) {
    try {
      const MessageTemplate parsed{source};
      std::vector<std::string> asked;
      const std::string message = parsed.render([&](std::string_view name) {
        asked.emplace_back(name);
        return "{\n}";
      });
      require(asked == parsed.names(), "a value is never read as a template");
      require(std::count(message.begin(), message.end(), '\n') == std::ssize(asked), "each value is put in once");
    } catch (const Error&) {
      require(source.find_first_of("{}") != std::string_view::npos, "only a brace can be at fault");
    }
  }
}

}  // namespace logtrip::fuzz
