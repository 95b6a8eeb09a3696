#include "output/console.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <array>

#include "cli/options.hpp"
#include "os/process.hpp"

namespace logtrip::cli {
namespace {

constexpr std::array<std::string_view, 2> formats{"text", "json"};

enum class When { automatic, always, never };
constexpr std::array<std::string_view, 3> when_names{"auto", "always", "never"};

bool wants_colour(const Arguments& arguments, bool terminal) {
  const auto when = static_cast<When>(arguments.choice(option::colour, when_names));
  if (when != When::automatic) {
    return when == When::always;
  }
  return terminal && !os::environment_variable("NO_COLOR") && os::environment_variable("TERM") != "dumb";
}

}  // namespace

Console::Console(os::Output& output, const Arguments& arguments)
    : output_(output),
      json_(formats.at(arguments.choice(option::format, formats)) == "json"),
      terminal_(::isatty(output.descriptor()) == 1),
      colour_(wants_colour(arguments, terminal_)) {}

std::string Console::paint(Paint paint, std::string_view text) const {
  constexpr std::array<std::string_view, 4> codes{"1", "2", "32", "1;31"};
  const std::string safe = escape_controls(text);
  return colour_ ? fmt::format("\x1b[{}m{}\x1b[0m", codes.at(static_cast<std::size_t>(paint)), safe) : safe;
}

void Console::print(const alert::Alert& alert) {
  print_line(json_ ? alert::to_json(alert) : alert::to_text(alert, colour()));
}

std::string pairs_text(const NamedValues& values) {
  std::string text;
  for (const auto& [name, value] : values) {
    const std::string_view quote = value.empty() || value.find(' ') != std::string::npos ? "\"" : "";
    text += fmt::format("{0}{1}={2}{3}{2}", text.empty() ? "" : " ", name, quote, value);
  }
  return text;
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace logtrip::cli
