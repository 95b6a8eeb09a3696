// A message to a Slack incoming webhook.
#include <algorithm>
#include <array>

#include "base/http_sink.hpp"
#include "core/json.hpp"
#include "core/utf8.hpp"
#include "layout/parts.hpp"

namespace logtrip::sinks {
namespace {

// In bytes after escaping. With the markup they stay under the 4,000 at which Slack splits a message.
constexpr std::size_t slack_name_size = 150;
constexpr std::size_t slack_message_size = 700;
constexpr std::size_t slack_note_size = 300;
constexpr std::size_t slack_lines_size = 2100;
constexpr std::size_t slack_shortest_line = 200;
constexpr std::size_t slack_lines_before = 3;

// One line in which nothing is a mention, a link or the end of a code block. It is cut between entities.
std::string slack_line(std::string_view raw, std::size_t max_size) {
  const std::string text = escape_controls(raw);
  std::string line;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view character = rest.substr(0, utf8::first(rest).size);
    rest.remove_prefix(character.size());
    std::string_view piece = character;
    switch (character.front()) {
      case '&': piece = "&amp;"; break;
      case '<': piece = "&lt;"; break;
      case '>': piece = "&gt;"; break;
      case '`': piece = rest.starts_with('`') ? "`\u200B" : "`"; break;
      default: break;
    }
    if (line.size() + piece.size() > max_size) {
      return line + "...";
    }
    line += piece;
  }
  return line;
}

std::string slack_title(const alert::Alert& alert) {
  static constexpr std::array<std::string_view, severity_names.size()> icons{
      ":large_blue_circle:", ":warning:", ":red_circle:", ":rotating_light:"};
  const std::string_view icon =
      alert.kind == alert::Kind::resolved ? ":white_check_mark:" : icons.at(static_cast<std::size_t>(alert.severity));
  return std::string{icon} + " *[" + std::string{state_word(alert)} + "] " + slack_line(alert.rule, slack_name_size) +
         "* on " + slack_line(alert.host, slack_name_size) + late_note(alert);
}

std::string slack_code_block(std::vector<std::string> lines) {
  // The lines share the room, so that one long line cannot push out the rest.
  const std::size_t share = std::max(slack_lines_size / lines.size(), slack_shortest_line) - 4;
  for (std::string& line : lines) {
    line = slack_line(line, share);
  }
  return "```\n" + join_lines(lines, slack_lines_size) + "\n```";
}

std::string slack_text(const alert::Alert& alert) {
  std::string text = slack_title(alert) + '\n';
  if (alert.message != alert.text) {
    text += slack_line(alert.message, slack_message_size) + '\n';
  }
  if (std::vector<std::string> lines = lines_behind(alert, slack_lines_before); !lines.empty()) {
    text += slack_code_block(std::move(lines)) + '\n';
  }
  if (!alert.description.empty()) {
    text += slack_line(trim(alert.description), slack_note_size) + '\n';
  }
  const std::string place = location_in_log(alert);
  return text + (place.empty() ? "" : slack_line(place, slack_note_size) + " at ") + format_utc(alert.time);
}

}  // namespace

class SlackSink final : public HttpSink {
 public:
  static void read(Section& section, SinkConfig& sink) { read_chat<SlackSink>(section, sink, std::chrono::seconds{1}); }

  using HttpSink::HttpSink;

 private:
  [[nodiscard]] std::string body_for(const alert::Alert& alert, std::string_view /*json*/) const override {
    // Neither may "@here" in a log ping anyone, nor Slack fetch a URL that it finds there.
    return JsonObject{}
        .add("text", slack_text(alert))
        .add("link_names", false)
        .add("unfurl_links", false)
        .add("unfurl_media", false)
        .str();
  }
};

template void read_as<SlackSink>(Section&, SinkConfig&);

}  // namespace logtrip::sinks
