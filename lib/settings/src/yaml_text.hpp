// Looks at a YAML file's own text, for what the parser accepts in silence or explains badly.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace logtrip::settings {

struct TextFault {
  std::size_t offset = 0;
  std::string message;
};

// UTF-8 with no byte order mark, and LF for every line end, so that the parser's offsets are offsets into it.
[[nodiscard]] std::string normalise_yaml(std::string bytes);

// A reason not to hand this text to the parser at all.
[[nodiscard]] std::optional<TextFault> find_unfit_text(std::string_view text);

// Where the value that starts at `offset` has its content, after any tag and anchor.
[[nodiscard]] std::size_t skip_properties(std::string_view text, std::size_t offset);

// A fault if the quote at `offset` is never closed, or only after it has swallowed a further key or list item.
[[nodiscard]] std::optional<TextFault> find_runaway_quote(std::string_view text, std::size_t offset);

// Turns the parser's complaint at `offset` into a cause and a fix. All before `parsed` is known to be sound.
[[nodiscard]] TextFault explain_syntax_error(std::string_view text, std::size_t parsed, std::size_t offset,
                                             std::string_view complaint);

}  // namespace logtrip::settings
