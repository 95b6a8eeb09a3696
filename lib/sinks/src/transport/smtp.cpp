#include "transport/smtp.hpp"

#include <algorithm>
#include <tuple>

#include "os/clock.hpp"
#include "os/process.hpp"
#include "transport/curl.hpp"
#include "transport/redactor.hpp"

namespace logtrip::sinks {
namespace {

// RFC 5321, 4.5.3.2.6. The server has the mail by then, so to give up sooner would send it twice.
constexpr std::chrono::seconds final_reply_time = std::chrono::minutes{10};

// Follows libcurl's talk with the server, since its result tells neither what was refused nor whether for good.
class SmtpDialogue {
 public:
  SmtpDialogue(const MailSettings& settings, std::string_view mail) : settings_(settings), unsent_(mail) {
    redactor_.hide(settings.password);
  }

  void attach(CurlSession& session) {
    session.set(CURLOPT_READFUNCTION, &give_mail);
    session.set(CURLOPT_READDATA, this);
    session.set(CURLOPT_HEADERFUNCTION, &on_reply);
    session.set(CURLOPT_HEADERDATA, this);
    session.set(CURLOPT_DEBUGFUNCTION, &on_command);
    session.set(CURLOPT_DEBUGDATA, this);
    session.set(CURLOPT_VERBOSE, 1L);  // to on_command only

    // libcurl's bounds hold for every step alike, so they are the longest, and on_progress enforces `timeout`.
    constexpr std::chrono::seconds most_that_libcurl_takes = std::chrono::days{24};
    const auto longest = std::min(std::chrono::ceil<std::chrono::seconds>(settings_.server.timeout + final_reply_time),
                                  most_that_libcurl_takes);
    session.set(CURLOPT_TIMEOUT, static_cast<long>(longest.count()));
    session.set(CURLOPT_SERVER_RESPONSE_TIMEOUT, static_cast<long>(longest.count()));
    session.set(CURLOPT_XFERINFOFUNCTION, &on_progress);
    session.set(CURLOPT_XFERINFODATA, this);
    session.set(CURLOPT_NOPROGRESS, 0L);
  }

  // Nothing if every recipient has the mail.
  [[nodiscard]] std::optional<DeliveryError> failure(const CurlSession& session, CURLcode code) const {
    const std::string answered = session.origin() + " answered ";
    if (stage_ == Stage::judged && reply_.starts_with('2')) {
      if (missed_.empty()) {
        return std::nullopt;
      }
      return DeliveryError{"no mail went to " + missed_ + ": " + answered + redactor_.excerpt(recipient_refusal_) +
                               "; the other recipients got the mail",
                           Retry::would_repeat};
    }
    if (code == CURLE_OPERATION_TIMEDOUT && awaits_final_reply()) {
      return DeliveryError{session.origin() + ": no answer to the mail within " + format_duration(final_reply_time),
                           Retry::may_help};
    }
    const bool is_verdict = code != CURLE_USE_SSL_FAILED && (reply_.starts_with('4') || reply_.starts_with('5'));
    if (is_verdict) {
      return DeliveryError{answered + redactor_.excerpt(reply_), retry_after_reply()};
    }
    const DeliveryError fault =
        session.network_fault(code == CURLE_ABORTED_BY_CALLBACK ? CURLE_OPERATION_TIMEDOUT : code);
    const bool needs_mending = code == CURLE_USE_SSL_FAILED || code == CURLE_LOGIN_DENIED;
    return DeliveryError{fault.what(), needs_mending ? Retry::needs_mending : Retry::may_help};
  }

 private:
  enum class Stage { greeting, login, sender, recipients, data, message, judged };

  // Further lines of a reply are left out. No line is cut, since that might leave the start of a secret.
  static constexpr std::size_t max_reply_size = 4 * kibibyte;

  static std::size_t give_mail(char* buffer, std::size_t /*one*/, std::size_t room, void* self) {
    std::string_view& unsent = static_cast<SmtpDialogue*>(self)->unsent_;
    const std::size_t size = unsent.copy(buffer, room);
    unsent.remove_prefix(size);
    return size;
  }

  static int on_command(CURL* /*handle*/, curl_infotype type, char* bytes, std::size_t size, void* self) {
    if (type == CURLINFO_HEADER_OUT) {
      static_cast<SmtpDialogue*>(self)->note_command(trim({bytes, size}));
    }
    return 0;
  }

  static std::size_t on_reply(char* bytes, std::size_t /*one*/, std::size_t size, void* self) {
    static_cast<SmtpDialogue*>(self)->note_reply(trim({bytes, size}));
    return size;
  }

  // Called at least once a second. 1 ends the transfer.
  static int on_progress(void* self, curl_off_t /*to_get*/, curl_off_t /*got*/, curl_off_t /*to_send*/,
                         curl_off_t /*sent*/) {
    const auto& dialogue = *static_cast<SmtpDialogue*>(self);
    return !dialogue.awaits_final_reply() && os::SystemClock{}.steady() >= dialogue.deadline_ ? 1 : 0;
  }

  [[nodiscard]] bool awaits_final_reply() const { return stage_ == Stage::message && unsent_.empty() && !leaving_; }

  void note_command(std::string_view line) {
    leaving_ = leaving_ || line == "QUIT";
    if (leaving_) {
      return;
    }
    reply_.clear();
    if (line.starts_with("AUTH ")) {
      stage_ = Stage::login;
    } else if (line.starts_with("MAIL ")) {
      stage_ = Stage::sender;
    } else if (line.starts_with("RCPT ")) {
      stage_ = Stage::recipients;
      ++recipients_named_;
    } else if (line == "DATA") {
      stage_ = Stage::data;
    } else if (stage_ == Stage::login) {
      redactor_.hide(line);
    }
  }

  void note_reply(std::string_view line) {
    constexpr std::size_t code_size = 3;
    if (leaving_ || stage_ == Stage::judged || line.size() < code_size) {
      return;
    }
    if (!reply_goes_on_) {
      reply_ = line.substr(0, code_size);
    }
    if (line.size() > code_size && reply_.size() + line.size() <= max_reply_size) {
      reply_.append(" ").append(line.substr(code_size + 1));
    }
    reply_goes_on_ = line.size() > code_size && line[code_size] == '-';
    if (reply_goes_on_) {
      return;
    }
    if (stage_ == Stage::recipients && !reply_.starts_with('2') && recipients_named_ <= settings_.to.size()) {
      missed_.append(missed_.empty() ? "" : ", ").append(settings_.to[recipients_named_ - 1].address);
      recipient_refusal_ = reply_;
    } else if (stage_ == Stage::data && reply_.starts_with('3')) {
      stage_ = Stage::message;
    } else if (stage_ == Stage::message) {
      stage_ = Stage::judged;
    }
  }

  [[nodiscard]] Retry retry_after_reply() const {
    if (reply_.starts_with('5')) {
      return stage_ == Stage::judged ? Retry::is_useless : Retry::needs_mending;
    }
    // It ends with the recipients only if none is left, or with 421, which says that the server is going down.
    return stage_ == Stage::recipients && !reply_.starts_with("421") ? Retry::needs_mending : Retry::may_help;
  }

  const MailSettings& settings_;
  SteadyTime deadline_ = os::SystemClock{}.steady() + settings_.server.timeout;
  std::string_view unsent_;
  Redactor redactor_;
  Stage stage_ = Stage::greeting;
  bool leaving_ = false;
  std::string reply_;  // to the last command but QUIT
  bool reply_goes_on_ = false;
  std::size_t recipients_named_ = 0;
  std::string missed_;  // their addresses
  std::string recipient_refusal_;
};

long tls_demand(const MailSettings& settings) {
  using StartTls = MailSettings::StartTls;
  if (!settings.user.empty() || settings.starttls == StartTls::always) {
    return CURLUSESSL_ALL;
  }
  return settings.starttls == StartTls::never ? CURLUSESSL_NONE : CURLUSESSL_TRY;
}

// Strict servers want a full name in EHLO. A short one is completed with the sender's domain.
std::string name_for_greeting(const mime::Mailbox& sender) {
  std::string name = os::host_name();
  if (const std::size_t at = sender.address.find('@'); at != std::string::npos && name.find('.') == std::string::npos) {
    name.append(".").append(sender.address, at + 1);
  }
  std::replace_if(
      name.begin(), name.end(), [](char byte) { return !is_letter(byte) && !is_digit(byte) && byte != '.'; }, '-');
  return name;
}

// libcurl greets with the URL's path, and without one it cuts the machine's name at its first dot.
Server server_with_greeting(const MailSettings& settings) {
  Server server = settings.server;
  std::string& url = server.url.text;
  const std::size_t path = std::min(url.find_first_of("/?#", url.find("://") + 3), url.size());
  if (path + 1 >= url.size()) {
    url = url.substr(0, path) + '/' + name_for_greeting(settings.from);
  }
  return server;
}

}  // namespace

void prepare_smtp() { std::ignore = libcurl(); }

void send_mail(const MailSettings& settings, std::string_view mail) {
  SmtpDialogue dialogue{settings, mail};
  std::vector<std::string> addresses;
  for (const mime::Mailbox& recipient : settings.to) {
    addresses.push_back("<" + recipient.address + ">");
  }
  const CurlList recipients = curl_list(addresses);

  CurlSession session{server_with_greeting(settings), "smtp,smtps"};
  session.set(CURLOPT_USE_SSL, tls_demand(settings));
  if (!settings.user.empty()) {
    session.set(CURLOPT_USERNAME, settings.user.c_str());
    session.set(CURLOPT_PASSWORD, settings.password.c_str());
  }
  session.set(CURLOPT_MAIL_FROM, ("<" + settings.from.address + ">").c_str());
  session.set(CURLOPT_MAIL_RCPT, recipients.get());
  session.set(CURLOPT_MAIL_RCPT_ALLLOWFAILS, 1L);
  session.set(CURLOPT_FORBID_REUSE, 1L);  // so that the goodbye falls within the timeout
  session.set(CURLOPT_UPLOAD, 1L);
  dialogue.attach(session);
  if (const std::optional<DeliveryError> failure = dialogue.failure(session, session.perform())) {
    throw DeliveryError{*failure};
  }
}

}  // namespace logtrip::sinks
