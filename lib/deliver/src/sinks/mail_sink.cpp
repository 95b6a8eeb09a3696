// A plain-text mail for each alert.
#include <array>
#include <ctime>
#include <utility>

#include "layout/mime.hpp"
#include "layout/parts.hpp"
#include "sinks/alert_sink.hpp"
#include "transport/smtp.hpp"

namespace logtrip::deliver {
namespace {

constexpr std::size_t max_subject_size = 160;

std::string mail_date() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  std::array<char, 40> text{};
  return {text.data(), std::strftime(text.data(), text.size(), "%a, %d %b %Y %T +0000", ::gmtime_r(&now, &parts))};
}

std::string mail_headers(const spec::MailSink& settings, const alert::Alert& alert) {
  std::string to;
  for (const spec::Mailbox& recipient : settings.to) {
    to += (to.empty() ? "" : ",\r\n ") + mime::header_mailbox(recipient);
  }
  // The same on each attempt, so that a mailbox can drop a repeat.
  const std::string message_id = "<" + alert.id + "." + alert.incident + "@logtrip.invalid>";
  return "Date: " + mail_date() + "\r\nFrom: " + mime::header_mailbox(settings.from) + "\r\nTo: " + to +
         "\r\nSubject: " + mime::header_text(headline(alert, max_subject_size)) + "\r\nMessage-ID: " + message_id +
         "\r\nAuto-Submitted: auto-generated\r\n";
}

std::string mail_paragraph(const std::vector<std::string>& lines, std::string_view indent = {}) {
  std::string text;
  for (const std::string& line : lines) {
    text.append(indent).append(line).append("\n");
  }
  return text.empty() ? text : text + '\n';
}

std::vector<std::string> mail_facts(const alert::Alert& alert) {
  constexpr std::size_t title_width = 10;
  std::vector<std::string> rows;
  const auto add = [&](std::string title, std::string_view value) {
    if (!value.empty()) {
      title.resize(title_width, ' ');
      rows.push_back(title + escape_controls(value));
    }
  };
  const auto add_each = [&](const char* title, const NamedValues& values) {
    for (const auto& [name, value] : values) {
      add(std::exchange(title, ""), name + " = " + value);
    }
  };
  add("Severity:", name_of(alert.severity));
  add("Rule:", alert.rule + (alert.kind == alert::Kind::match ? "" : " (" + std::string{name_of(alert.kind)} + ")"));
  add("Host:", alert.host);
  add("Time:", format_utc(alert.time) + late_note(alert));
  add("Log:", place_in_log(alert));
  add("Count:", alert.count > 1 ? std::to_string(alert.count) : "");
  NamedValues counts;
  for (const auto& [rule, count] : alert.counts) {
    counts.emplace_back(rule, std::to_string(count));
  }
  NamedValues fields = alert.fields;
  std::erase_if(fields, [&](const auto& field) { return find_value(alert.key, field.first) != nullptr; });
  add_each("By rule:", counts);
  add_each("Key:", alert.key);
  add_each("Fields:", fields);
  add_each("Labels:", alert.labels);
  return rows;
}

// Nothing is cut: the alert's own bounds are the mail's. Log text is indented, so it cannot pass for ours.
std::string mail_body(const alert::Alert& alert) {
  constexpr std::string_view indent = "    ";
  const std::vector<std::string> message = escaped_lines(alert.message);
  std::string body = mail_paragraph(message, message.size() > 1 ? indent : "");
  body += mail_paragraph(escaped_lines(alert.description));
  body += mail_paragraph(mail_facts(alert));
  if (const std::vector<std::string> lines = lines_behind(alert); !lines.empty() && lines != message) {
    body += "From the log:\n\n" + mail_paragraph(lines, indent);
  }
  return body + "-- \nlogtrip, alert " + alert.id + '\n';
}

class MailSink final : public AlertSink {
 public:
  explicit MailSink(spec::MailSink settings) : settings_(std::move(settings)) { prepare_smtp(); }

 private:
  void deliver(const alert::Alert& alert, std::string_view /*json*/) override {
    send_mail(settings_, mail_headers(settings_, alert) + mime::plain_content(mail_body(alert)));
  }

  spec::MailSink settings_;
};

}  // namespace

SinkPointer make_sink(const spec::MailSink& settings) { return std::make_shared<MailSink>(settings); }

}  // namespace logtrip::deliver
