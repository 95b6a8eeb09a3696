// One journal entry for each alert, in journald's native protocol. Not through sd_journal_send(), which has a fixed
// socket and reports success when journald is not there.
#include "layout/parts.hpp"
#include "sinks/alert_sink.hpp"
#include "transport/socket.hpp"

namespace logtrip::deliver {
namespace {

// With the variables, an entry then fits the 208 KiB that Linux allows a datagram by default.
constexpr std::size_t max_journal_message = 32 * kibibyte;

class JournalSink final : public AlertSink {
 public:
  explicit JournalSink(const spec::JournalSink& settings) : socket_({.place = settings.socket}, settings.timeout) {}

 private:
  // No value holds a newline, so none can start a field of its own.
  void deliver(const alert::Alert& alert, std::string_view /*json*/) override {
    std::string entry = "SYSLOG_IDENTIFIER=logtrip\nPRIORITY=" + std::to_string(syslog_level(alert.severity)) +
                        "\nMESSAGE=" + clipped_line(alert::to_text(alert), max_journal_message) + '\n';
    for (const auto& [name, value] : variables_of(alert)) {
      if (!value.empty()) {
        entry.append(name).append("=").append(value).append("\n");
      }
    }
    socket_.send(entry);
  }

  MessageSocket socket_;
};

}  // namespace

SinkPointer make_sink(const spec::JournalSink& settings) { return std::make_shared<JournalSink>(settings); }

}  // namespace logtrip::deliver
