// One syslog record for each alert. Not through syslog(3), which has one facility for a process and reports no fault.
#include <unistd.h>

#include <algorithm>
#include <array>
#include <ctime>

#include "base/alert_sink.hpp"
#include "layout/parts.hpp"
#include "shared_keys.hpp"
#include "transport/socket.hpp"
#include "url.hpp"

namespace logtrip::sinks {
namespace {

// rsyslog cuts a record at 8,096 bytes, and RFC 5426 expects no more than 2,048 of a receiver over UDP.
constexpr std::size_t max_syslog_record = 8000;
constexpr std::size_t max_syslog_datagram = 2048;

std::string syslog_field(std::string_view text, std::size_t max_size) {
  std::string field{text.substr(0, max_size)};
  std::replace_if(
      field.begin(), field.end(), [](char byte) { return byte <= ' ' || byte > '~'; }, '_');
  return field.empty() ? "-" : field;
}

// The form that syslog(3) writes, which is all that a local socket is sure to understand.
std::string local_syslog_header() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  std::array<char, 32> stamp{};
  std::strftime(stamp.data(), stamp.size(), "%b %e %T", ::localtime_r(&now, &parts));
  return stamp.data() + (" logtrip[" + std::to_string(::getpid()) + "]: ");
}

std::string rfc5424_header(const alert::Alert& alert) {
  return "1 " + format_utc(alert.time) + ' ' + syslog_field(alert.host, 255) + " logtrip " +
         std::to_string(::getpid()) + ' ' + syslog_field(alert.rule, 32) + " - ";
}

SocketAddress read_syslog_address(const Value& value) {
  constexpr std::string_view local = "unix://";
  const std::optional<std::string> text = value.path();
  if (!text) {
    return {};
  }
  if (ascii_lower(*text).starts_with(local) && text->size() > local.size()) {
    return {.host_or_path = checked_socket_path(value, text->substr(local.size()))};
  }
  const std::optional<UrlParts> url = split_url(*text);
  if (!url || (url->scheme != "udp" && url->scheme != "tcp") || url->has_user || url->rest.size() > 1) {
    value.error(R"("address" takes unix://PATH, udp://HOST:PORT or tcp://HOST:PORT)");
    return {};
  }
  return {.transport = url->scheme == "udp" ? SocketAddress::Transport::udp : SocketAddress::Transport::tcp,
          .host_or_path = url->host.starts_with('[') ? url->host.substr(1, url->host.size() - 2) : url->host,
          .port = url->port.empty() ? "514" : url->port};
}

std::size_t read_syslog_facility(const Value& value) {
  static constexpr std::array<std::string_view, 20> names{
      "kern",     "user", "mail",   "daemon", "auth",   "syslog", "lpr",    "news",   "uucp",   "cron",
      "authpriv", "ftp",  "local0", "local1", "local2", "local3", "local4", "local5", "local6", "local7"};
  // The four numbers before local0 have no names.
  constexpr std::size_t local0_index = 12;
  const std::size_t index = value.choice(names).value_or(0);
  return index < local0_index ? index : index + 4;
}

}  // namespace

class SyslogSink final : public AlertSink {
 public:
  static void read(Section& section, SinkConfig& sink) {
    SocketAddress address{.host_or_path = "/dev/log"};
    std::size_t facility = 3;  // daemon
    section.find("address").read(address, read_syslog_address);
    section.find("facility").read(facility, read_syslog_facility);
    sink.driver = make_driver<SyslogSink>(address, facility, read_timeout(section));
    // Nothing pushes back over UDP, so a long burst would overrun the receiver.
    if (address.transport != SocketAddress::Transport::udp) {
      sink.driver.alerts_per_attempt = long_attempt;
    }
  }

  SyslogSink(const SocketAddress& address, std::size_t facility, Duration timeout)
      : transport_(address.transport), facility_(facility), socket_(address, timeout) {}

 private:
  void deliver(const alert::Alert& alert, std::string_view /*json*/) override {
    using enum SocketAddress::Transport;
    const std::string head = "<" + std::to_string(8 * facility_ + syslog_level(alert.severity)) + ">" +
                             (transport_ == local ? local_syslog_header() : rfc5424_header(alert));
    const std::string tail = " id=" + alert.id;
    const std::size_t room = (transport_ == udp ? max_syslog_datagram : max_syslog_record) - head.size() - tail.size();
    socket_.send(head + clipped_line(alert::to_text(alert), room) + tail);
  }

  SocketAddress::Transport transport_;
  std::size_t facility_;
  MessageSocket socket_;
};

template void read_as<SyslogSink>(Section&, SinkConfig&);

}  // namespace logtrip::sinks
