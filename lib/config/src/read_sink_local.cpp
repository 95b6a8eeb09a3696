// The settings of the syslog, journal and exec sinks.
#include <array>

#include "read_sink_types.hpp"
#include "read_sink_url.hpp"
#include "settings/paths.hpp"

namespace logtrip::config {
namespace {

std::string checked_socket_path(const Value& value, std::string_view written) {
  constexpr std::size_t max_size = 107;  // of sockaddr_un
  std::string path = absolute_path(*value.node().file, written);
  if (path.size() > max_size) {
    value.error("the whole path of a socket may have at most " + std::to_string(max_size) + " bytes");
  }
  return path;
}

std::string read_socket_path(const Value& value) {
  const std::optional<std::string> written = value.path();
  return written ? checked_socket_path(value, *written) : "";
}

spec::SocketAddress read_syslog_address(const Value& value) {
  using Transport = spec::SocketAddress::Transport;
  constexpr std::string_view local = "unix://";
  const std::optional<std::string> text = value.path();
  if (!text) {
    return {};
  }
  if (ascii_lower(*text).starts_with(local) && text->size() > local.size()) {
    return {.place = checked_socket_path(value, text->substr(local.size()))};
  }
  const std::optional<UrlParts> url = split_url(*text);
  if (!url || (url->scheme != "udp" && url->scheme != "tcp") || url->has_user || url->rest.size() > 1) {
    value.error(R"("address" takes unix://PATH, udp://HOST:PORT or tcp://HOST:PORT)");
    return {};
  }
  return {.transport = url->scheme == "udp" ? Transport::udp : Transport::tcp,
          .place = url->host.starts_with('[') ? url->host.substr(1, url->host.size() - 2) : url->host,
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

void read_exec_command(const Value& value, spec::ExecSink& exec) {
  const std::string& config_file = *value.node().file;
  exec.directory = absolute_path(config_file, ".");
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
    program = absolute_path(config_file, program);
  }
}

}  // namespace

void read_syslog_sink(Section& section, spec::Sink& sink) {
  auto& syslog = sink.destination.emplace<spec::SyslogSink>();
  section.find("address").read(syslog.address, read_syslog_address);
  section.find("facility").read(syslog.facility, read_syslog_facility);
  section.find("timeout").read(syslog.timeout, &Value::positive_duration);
}

void read_journal_sink(Section& section, spec::Sink& sink) {
  auto& journal = sink.destination.emplace<spec::JournalSink>();
  section.find("socket").read(journal.socket, read_socket_path);
  section.find("timeout").read(journal.timeout, &Value::positive_duration);
}

void read_exec_sink(Section& section, spec::Sink& sink) {
  auto& exec = sink.destination.emplace<spec::ExecSink>();
  if (const Setting command = section.require("command")) {
    read_exec_command(*command, exec);
  }
  section.find("timeout").read(exec.timeout, &Value::positive_duration);
}

}  // namespace logtrip::config
