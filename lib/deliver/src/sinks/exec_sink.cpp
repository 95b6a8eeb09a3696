// A program run for each alert. Log text reaches it as data only: on standard input and in variables.
#include <sysexits.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "layout/parts.hpp"
#include "sinks/alert_sink.hpp"
#include "transport/child.hpp"

namespace logtrip::deliver {
namespace {

// With the first three a child could speak to systemd in our name. The rest would pass for a part of the alert.
constexpr std::array<std::string_view, 6> withheld_prefixes{
    "NOTIFY_SOCKET=", "WATCHDOG_USEC=", "WATCHDOG_PID=", "LOGTRIP_KEY_", "LOGTRIP_FIELD_", "LOGTRIP_LABEL_"};

std::vector<std::string> environment_for(const alert::Alert& alert) {
  const NamedValues variables = variables_of(alert);
  std::vector<std::string> environment;
  for (char** inherited = ::environ; *inherited != nullptr; ++inherited) {
    const std::string_view entry = *inherited;
    if (find_value(variables, entry.substr(0, entry.find('='))) == nullptr &&
        std::none_of(withheld_prefixes.begin(), withheld_prefixes.end(),
                     [&](std::string_view prefix) { return entry.starts_with(prefix); })) {
      environment.emplace_back(entry);
    }
  }
  for (const auto& [name, value] : variables) {
    environment.push_back(name + '=' + value);
  }
  return environment;
}

class ExecSink final : public AlertSink {
 public:
  explicit ExecSink(spec::ExecSink settings) : settings_(std::move(settings)) {}

 private:
  void deliver(const alert::Alert& alert, std::string_view json) override {
    const ChildEnd end = run_child(settings_, environment_for(alert), std::string{json} + '\n');
    const bool exited = end.how == ChildEnd::How::exited;
    if (!exited || end.number != 0) {
      throw DeliveryError{
          settings_.command.front() + fate_of(end) + (end.last_words.empty() ? "" : ": ") + end.last_words,
          exited && end.number == EX_TEMPFAIL ? Retry::may_help : Retry::is_useless};
    }
  }

  [[nodiscard]] std::string fate_of(const ChildEnd& end) const {
    if (end.how == ChildEnd::How::timed_out) {
      return " was killed at its timeout of " + format_duration(settings_.timeout);
    }
    return (end.how == ChildEnd::How::exited ? " exited with status " : " died of signal ") +
           std::to_string(end.number);
  }

  spec::ExecSink settings_;
};

}  // namespace

SinkPointer make_sink(const spec::ExecSink& settings) { return std::make_shared<ExecSink>(settings); }

}  // namespace logtrip::deliver
