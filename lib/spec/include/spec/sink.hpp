// A sink as its config describes it, with ${...} expanded. Paths are absolute.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/severity.hpp"
#include "core/text.hpp"
#include "core/time.hpp"

namespace logtrip::spec {

enum class OutputFormat { text, json };

struct ConsoleSink {
  OutputFormat format = OutputFormat::text;
  friend bool operator==(const ConsoleSink&, const ConsoleSink&) = default;
};

struct FileSink {
  std::string path;
  OutputFormat format = OutputFormat::text;
  std::optional<std::uint64_t> max_size;  // no rotation without it
  std::size_t max_files = 5;              // rotated files kept beside the live one
  friend bool operator==(const FileSink&, const FileSink&) = default;
};

inline constexpr Duration default_sink_timeout = std::chrono::seconds{10};

struct SocketAddress {
  enum class Transport { local, udp, tcp };

  Transport transport = Transport::local;
  std::string place;  // a path, or a host without brackets
  std::string port;
  friend bool operator==(const SocketAddress&, const SocketAddress&) = default;
};

struct SyslogSink {
  SocketAddress address{.place = "/dev/log"};
  std::size_t facility = 3;  // daemon
  Duration timeout = default_sink_timeout;
  friend bool operator==(const SyslogSink&, const SyslogSink&) = default;
};

struct JournalSink {
  std::string socket = "/run/systemd/journal/socket";
  Duration timeout = default_sink_timeout;
  friend bool operator==(const JournalSink&, const JournalSink&) = default;
};

struct Url {
  std::string text;    // a secret, wherever it came from
  std::string origin;  // scheme, host and port: all that a message may show
  friend bool operator==(const Url&, const Url&) = default;
};

struct Server {
  Url url;
  std::string ca_file;  // if empty, the system's authorities are trusted
  std::string proxy;    // if empty, there is none
  Duration timeout = default_sink_timeout;
  friend bool operator==(const Server&, const Server&) = default;
};

struct HttpEndpoint {
  Server server;
  NamedValues headers;  // free of control bytes
  friend bool operator==(const HttpEndpoint&, const HttpEndpoint&) = default;
};

struct WebhookSink {
  HttpEndpoint endpoint;
  friend bool operator==(const WebhookSink&, const WebhookSink&) = default;
};

struct SlackSink {
  HttpEndpoint endpoint;
  friend bool operator==(const SlackSink&, const SlackSink&) = default;
};

struct AlertmanagerSink {
  HttpEndpoint endpoint;  // the server's base
  Duration resolve_after = std::chrono::minutes{15};
  friend bool operator==(const AlertmanagerSink&, const AlertmanagerSink&) = default;
};

struct PagerDutySink {
  HttpEndpoint endpoint{.server = {.url = {"https://events.pagerduty.com/v2/enqueue", "https://events.pagerduty.com"}}};
  std::string routing_key;
  friend bool operator==(const PagerDutySink&, const PagerDutySink&) = default;
};

struct Mailbox {
  std::string name;
  std::string address;  // printable ASCII, with nothing that could end it in a header or an SMTP command
  friend bool operator==(const Mailbox&, const Mailbox&) = default;
};

struct MailSink {
  enum class StartTls { if_offered, always, never };

  Server server;
  Mailbox from;
  std::vector<Mailbox> to;
  std::string user;  // with one, TLS is required whatever `starttls` says
  std::string password;
  StartTls starttls = StartTls::if_offered;
  friend bool operator==(const MailSink&, const MailSink&) = default;
};

struct ExecSink {
  std::vector<std::string> command;  // never empty
  std::string directory;             // where it runs
  Duration timeout = default_sink_timeout;
  friend bool operator==(const ExecSink&, const ExecSink&) = default;
};

using Destination = std::variant<ConsoleSink, FileSink, SyslogSink, JournalSink, WebhookSink, SlackSink,
                                 AlertmanagerSink, PagerDutySink, MailSink, ExecSink>;

struct Limit {
  std::uint64_t count = 0;
  Duration within{};
  friend bool operator==(const Limit&, const Limit&) = default;
};

struct Sink {
  std::string name;
  Destination destination;
  Severity min_severity = Severity::info;
  bool is_default = true;
  std::optional<Limit> limit;
  std::optional<Duration> batch;
  std::size_t max_pending = 100'000;
  std::uint64_t max_pending_size = 256'000'000;
  std::vector<std::string> secrets;  // values that came from ${...}; no message may hold them
  friend bool operator==(const Sink&, const Sink&) = default;
};

// A GET that goes out for as long as logtrip is healthy.
struct Ping {
  HttpEndpoint endpoint;
  Duration every = std::chrono::minutes{1};
  std::vector<std::string> secrets;  // values that came from ${...}; no message may hold them

  friend bool operator==(const Ping&, const Ping&) = default;
};

}  // namespace logtrip::spec
