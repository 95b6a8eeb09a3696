// Which sink serves each type in the config. A new type adds one overload here.
#include "deliver/driver.hpp"

#include <variant>

#include "sinks/console_sink.hpp"
#include "sinks/file_sink.hpp"
#include "sinks/makers.hpp"

namespace logtrip::deliver {
namespace {

Driver driver_of(const spec::ConsoleSink& console, alert::Colour colour) {
  return {"console", WhenFull::reading_waits, [=] { return std::make_shared<ConsoleSink>(console.format, colour); }};
}

Driver driver_of(const spec::FileSink& file, alert::Colour /*colour*/) {
  return {"file", WhenFull::reading_waits, [=] { return std::make_shared<FileSink>(file); }};
}

// For a receiver that answers fast, and to which a repeat does little harm.
constexpr std::size_t long_attempt = 1000;

template <typename Settings>
Driver lossy_driver(const char* type, const Settings& settings, std::size_t alerts = default_alerts_per_attempt) {
  return {type, WhenFull::oldest_is_lost, [=] { return make_sink(settings); }, alerts};
}

Driver driver_of(const spec::SyslogSink& syslog, alert::Colour /*colour*/) {
  // Nothing pushes back over UDP, so a long burst would overrun the receiver.
  const bool is_udp = syslog.address.transport == spec::SocketAddress::Transport::udp;
  return lossy_driver("syslog", syslog, is_udp ? default_alerts_per_attempt : long_attempt);
}

Driver driver_of(const spec::JournalSink& journal, alert::Colour /*colour*/) {
  return lossy_driver("journal", journal, long_attempt);
}

Driver driver_of(const spec::AlertmanagerSink& alertmanager, alert::Colour /*colour*/) {
  Driver driver = lossy_driver("alertmanager", alertmanager, long_attempt);
  driver.needs_reminders = true;
  driver.keeps_incidents = true;
  return driver;
}

Driver driver_of(const spec::PagerDutySink& duty, alert::Colour /*colour*/) {
  Driver driver = lossy_driver("pagerduty", duty);
  driver.keeps_incidents = true;
  return driver;
}

Driver driver_of(const spec::SlackSink& slack, alert::Colour /*colour*/) {
  Driver driver = lossy_driver("slack", slack);
  driver.pace = std::chrono::seconds{1};
  return driver;
}

Driver driver_of(const spec::WebhookSink& hook, alert::Colour /*colour*/) { return lossy_driver("webhook", hook); }
Driver driver_of(const spec::MailSink& mail, alert::Colour /*colour*/) { return lossy_driver("mail", mail); }
Driver driver_of(const spec::ExecSink& exec, alert::Colour /*colour*/) { return lossy_driver("exec", exec); }

}  // namespace

Driver driver_for(const spec::Sink& sink, alert::Colour console_colour) {
  return std::visit([&](const auto& destination) { return driver_of(destination, console_colour); }, sink.destination);
}

}  // namespace logtrip::deliver
