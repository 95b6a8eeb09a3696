// The settings of the ping, and of the sinks that speak HTTP or SMTP. A URL, a header or a password may be a secret
// even where it is written out, so no diagnostic here shows one.
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>

#include "read_sink_types.hpp"
#include "read_sink_url.hpp"
#include "readers.hpp"
#include "settings/paths.hpp"

namespace logtrip::config {
namespace {

constexpr spec::Limit limit_for_people{.count = 20, .within = std::chrono::minutes{1}};

// Nothing after a fault, or when a ${...} in it is not set.
std::optional<std::string> read_private_line(const Value& value) {
  std::optional<std::string> text = value.text();
  if (text && (trim(*text).empty() || std::any_of(text->begin(), text->end(),
                                                  [](unsigned char byte) { return byte < ' ' || byte == 0x7F; }))) {
    value.error(quote(value.key()) + " takes one line of text that is not empty");
    return std::nullopt;
  }
  return text;
}

// So that a receiver which echoes it does not put it in our messages.
std::string read_credential(const Value& value, spec::Sink& sink) {
  const std::optional<std::string> text = read_private_line(value);
  if (text && std::find(sink.secrets.begin(), sink.secrets.end(), *text) == sink.secrets.end()) {
    sink.secrets.push_back(*text);
  }
  return text.value_or("");
}

// `scheme` may also have an "s" at its end.
spec::Url read_server_url(const Value& value, const std::string& scheme) {
  const std::optional<std::string> text = value.text("a URL");
  if (!text) {
    return {};
  }
  const std::optional<UrlParts> parts = split_url(trim(*text));
  if (!parts || (parts->scheme != scheme && parts->scheme != scheme + 's')) {
    value.error(quote(value.key()) + " takes a URL that starts with " + scheme + ":// or " + scheme +
                "s://, and has no spaces");
    return {};
  }
  if (scheme == "smtp" && parts->has_user) {
    value.error(R"(give the login as "user" and "password", not in the URL)");
  }
  return {std::string{trim(*text)}, parts->origin()};
}

std::string read_ca_file(const Value& value) {
  const std::optional<std::string> written = value.path();
  if (!written) {
    return {};
  }
  std::string path = absolute_path(*value.node().file, *written);
  if (value.loading().options.check_paths && ::access(path.c_str(), R_OK) != 0) {
    const int fault = errno;
    value.warn("cannot read " + value.shown() + ": " + system_reason(fault));
  }
  return path;
}

void read_server(Section& section, const std::string& scheme, spec::Server& server) {
  const bool has_default = !server.url.text.empty();
  (has_default ? section.find("url") : section.require("url")).read(server.url, read_server_url, scheme);
  section.find("ca_file").read(server.ca_file, read_ca_file);
  section.find("timeout").read(server.timeout, &Value::positive_duration);
}

NamedValues read_http_headers(const Value& value) {
  constexpr std::string_view marks = "!#$%&'*+-.^`|~";
  NamedValues headers;
  if (value.node().kind == Node::Kind::scalar) {
    value.error(R"("headers" takes a map of "Name: value")");
    return headers;
  }
  for (const Value& entry : value.entries()) {
    const std::string_view name = entry.key();
    if (name.empty() || !std::all_of(name.begin(), name.end(), [&](char byte) {
          return is_word_byte(byte) || marks.find(byte) != std::string_view::npos;
        })) {
      entry.key_error(R"(a header's name takes letters, digits and "-")");
    } else {
      headers.emplace_back(name, read_private_line(entry).value_or(""));
    }
  }
  return headers;
}

void read_http_endpoint(Section& section, spec::HttpEndpoint& endpoint) {
  read_server(section, "http", endpoint.server);
  section.find("headers").read(endpoint.headers, read_http_headers);
  if (const Setting proxy = section.find("proxy")) {
    endpoint.server.proxy = read_server_url(*proxy, "http").text;
  }
}

bool is_mail_address(std::string_view address) {
  constexpr std::string_view specials = "<>()[],;:\"\\";
  constexpr std::size_t max_size = 254;
  return !address.empty() && address.size() <= max_size && !address.starts_with('@') && !address.ends_with('@') &&
         std::count(address.begin(), address.end(), '@') <= 1 &&
         std::all_of(address.begin(), address.end(), [&](char byte) {
           return byte > ' ' && byte <= '~' && specials.find(byte) == std::string_view::npos;
         });
}

spec::Mailbox read_mailbox(const Value& value) {
  const std::optional<std::string> text = read_private_line(value);
  if (!text) {
    return {};
  }
  std::string_view name;
  std::string_view address = trim(*text);
  if (const std::size_t open = address.find('<'); open != std::string_view::npos && address.ends_with('>')) {
    name = trim(address.substr(0, open));
    address = address.substr(open + 1, address.size() - open - 2);
  }
  const bool is_quoted = name.size() >= 2 && name.starts_with('"') && name.ends_with('"');
  // "a@example.org, B <b@example.org>" would lose its first address.
  if (!is_mail_address(address) || (!is_quoted && name.find('@') != std::string_view::npos)) {
    value.expected(value.key() == "to" ? "an address such as ops@example.org, or a list of them"
                                       : "an address such as ops@example.org");
  }
  return {std::string{is_quoted ? name.substr(1, name.size() - 2) : name}, std::string{address}};
}

spec::MailSink::StartTls read_starttls(const Value& value) {
  static constexpr std::array<std::string_view, 3> words{"auto", "always", "never"};  // in the enum's order
  return static_cast<spec::MailSink::StartTls>(value.choice(words).value_or(0));
}

void read_mail_login(Section& section, spec::Sink& sink, spec::MailSink& mail) {
  const Setting user = section.find("user");
  const Setting password = section.find("password");
  const Setting starttls = section.find("starttls");
  mail.user = user ? read_private_line(*user).value_or("") : "";
  password.read(mail.password, read_credential, sink);
  starttls.read(mail.starttls, read_starttls);
  if (user.has_value() != password.has_value()) {
    (user ? user : password)->key_error(R"("user" and "password" go together)");
  } else if (user && mail.starttls == spec::MailSink::StartTls::never && mail.server.url.origin.starts_with("smtp:")) {
    starttls->error("a password is never sent without TLS; remove this, or the login");
  }
}

}  // namespace

void read_webhook_sink(Section& section, spec::Sink& sink) {
  read_http_endpoint(section, sink.destination.emplace<spec::WebhookSink>().endpoint);
}

void read_slack_sink(Section& section, spec::Sink& sink) {
  sink.limit = limit_for_people;
  read_http_endpoint(section, sink.destination.emplace<spec::SlackSink>().endpoint);
}

void read_alertmanager_sink(Section& section, spec::Sink& sink) {
  auto& alertmanager = sink.destination.emplace<spec::AlertmanagerSink>();
  read_http_endpoint(section, alertmanager.endpoint);
  section.find("resolve_after").read(alertmanager.resolve_after, &Value::positive_duration);
}

void read_pagerduty_sink(Section& section, spec::Sink& sink) {
  sink.limit = limit_for_people;
  auto& pagerduty = sink.destination.emplace<spec::PagerDutySink>();
  read_http_endpoint(section, pagerduty.endpoint);
  section.require("routing_key").read(pagerduty.routing_key, read_credential, sink);
}

void read_mail_sink(Section& section, spec::Sink& sink) {
  sink.limit = limit_for_people;
  auto& mail = sink.destination.emplace<spec::MailSink>();
  read_server(section, "smtp", mail.server);
  section.require("from").read(mail.from, read_mailbox);
  if (const Setting to = section.require("to")) {
    for (const Value& recipient : to->nonempty_items()) {
      mail.to.push_back(read_mailbox(recipient));
    }
  }
  read_mail_login(section, sink, mail);
}

spec::Ping read_ping(const Value& value) {
  spec::Ping ping;
  Section section{value.expanding(ping.secrets), quote(value.key())};
  read_http_endpoint(section, ping.endpoint);
  section.find("every").read(ping.every, &Value::positive_duration);
  section.finish();
  return ping;
}

}  // namespace logtrip::config
