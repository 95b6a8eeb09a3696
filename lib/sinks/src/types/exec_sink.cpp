// A program run for each alert. Log text reaches it as data only: on standard input and in variables.
#include <sysexits.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "base/alert_sink.hpp"
#include "layout/parts.hpp"
#include "shared_keys.hpp"
#include "transport/child.hpp"

namespace logtrip::sinks {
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

void read_exec_command(const Value& value, ExecSettings& exec) {
  const std::string& config_file = *value.node().file;
  exec.directory = settings::absolute_path(config_file, ".");
  for (const Value& item : value.nonempty_items()) {
    const std::optional<std::string> word = exec.command.empty() ? item.path() : item.prose();
    if (word && word->find('\0') != std::string::npos) {
      item.error("an argument cannot hold a NUL");
    }
    exec.command.push_back(word.value_or(""));
  }
  if (exec.command.empty()) {
    return;
  }
  std::string& program = exec.command.front();
  if (!value.is_list() && program.find(' ') != std::string::npos) {
    value.warn("no shell splits this, so it is all the program's name; write a list, as in [notify, --loud]");
  }
  if (program.find('/') != std::string::npos) {
    program = settings::absolute_path(config_file, program);
  }
}

}  // namespace

class ExecSink final : public AlertSink {
 public:
  static void read(Section& section, SinkConfig& sink) {
    ExecSettings exec;
    if (const Setting command = section.require("command")) {
      read_exec_command(*command, exec);
    }
    exec.timeout = read_timeout(section);
    sink.driver = make_driver<ExecSink>(exec);
  }

  explicit ExecSink(ExecSettings settings) : settings_(std::move(settings)) {}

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

  ExecSettings settings_;
};

template void read_as<ExecSink>(Section&, SinkConfig&);

}  // namespace logtrip::sinks
