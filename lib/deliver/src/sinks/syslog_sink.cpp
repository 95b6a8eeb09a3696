// One syslog record for each alert. Not through syslog(3), which has one facility for a process and reports no fault.
#include <unistd.h>

#include <algorithm>
#include <array>
#include <ctime>

#include "layout/parts.hpp"
#include "sinks/alert_sink.hpp"
#include "transport/socket.hpp"

namespace logtrip::deliver {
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

class SyslogSink final : public AlertSink {
 public:
  explicit SyslogSink(const spec::SyslogSink& settings)
      : settings_(settings), socket_(settings.address, settings.timeout) {}

 private:
  void deliver(const alert::Alert& alert, std::string_view /*json*/) override {
    using enum spec::SocketAddress::Transport;
    const auto transport = settings_.address.transport;
    const std::string head = "<" + std::to_string(8 * settings_.facility + syslog_level(alert.severity)) + ">" +
                             (transport == local ? local_syslog_header() : rfc5424_header(alert));
    const std::string tail = " id=" + alert.id;
    const std::size_t room = (transport == udp ? max_syslog_datagram : max_syslog_record) - head.size() - tail.size();
    socket_.send(head + clipped_line(alert::to_text(alert), room) + tail);
  }

  spec::SyslogSink settings_;
  MessageSocket socket_;
};

}  // namespace

SinkPointer make_sink(const spec::SyslogSink& settings) { return std::make_shared<SyslogSink>(settings); }

}  // namespace logtrip::deliver
