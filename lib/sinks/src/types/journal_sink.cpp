// One journal entry for each alert, in journald's native protocol. Not through sd_journal_send(), which has a fixed
// socket and reports success when journald is not there.
#include "base/alert_sink.hpp"
#include "layout/parts.hpp"
#include "shared_keys.hpp"
#include "transport/socket.hpp"

namespace logtrip::sinks {
namespace {

// With the variables, an entry then fits the 208 KiB that Linux allows a datagram by default.
constexpr std::size_t max_journal_message = 32 * kibibyte;

std::string read_socket_path(const Value& value) {
  const std::optional<std::string> written = value.path();
  return written ? checked_socket_path(value, *written) : "";
}

}  // namespace

class JournalSink final : public AlertSink {
 public:
  static void read(Section& section, SinkConfig& sink) {
    std::string socket = "/run/systemd/journal/socket";
    section.find("socket").read(socket, read_socket_path);
    sink.driver = make_driver<JournalSink>(socket, read_timeout(section));
    sink.driver.alerts_per_attempt = long_attempt;
  }

  JournalSink(const std::string& socket, Duration timeout) : socket_({.host_or_path = socket}, timeout) {}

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

template void read_as<JournalSink>(Section&, SinkConfig&);

}  // namespace logtrip::sinks
