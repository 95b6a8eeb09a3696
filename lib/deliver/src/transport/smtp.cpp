#include "transport/smtp.hpp"

#include <tuple>

#include "transport/curl.hpp"

namespace logtrip::deliver {
namespace {

// libcurl's result does not tell a passing refusal from a final one, nor that some recipients were refused.
struct SmtpDialogue {
  static constexpr std::size_t max_reply_size = 512;  // of a longer one, only the code is kept

  std::string_view unsent;
  std::string verb;   // of the last command
  std::string reply;  // the last, but for the one to QUIT
  std::string recipient_refusal;
};

std::size_t give_mail(char* buffer, std::size_t /*one*/, std::size_t room, void* state) {
  std::string_view& unsent = static_cast<SmtpDialogue*>(state)->unsent;
  const std::size_t size = unsent.copy(buffer, room);
  unsent.remove_prefix(size);
  return size;
}

int note_command(CURL* /*handle*/, curl_infotype type, char* bytes, std::size_t size, void* state) {
  if (type == CURLINFO_HEADER_OUT) {
    static_cast<SmtpDialogue*>(state)->verb = std::string_view{bytes, size}.substr(0, 4);
  }
  return 0;
}

std::size_t note_reply(char* bytes, std::size_t /*one*/, std::size_t size, void* state) {
  auto& dialogue = *static_cast<SmtpDialogue*>(state);
  if (dialogue.verb == "QUIT") {
    return size;
  }
  const std::string_view line = trim({bytes, size});
  dialogue.reply = line.size() <= SmtpDialogue::max_reply_size ? line : line.substr(0, 3);
  if (dialogue.verb == "RCPT" && line.starts_with('5')) {
    dialogue.recipient_refusal = dialogue.reply;
  }
  return dialogue.verb == "RCPT" && line.starts_with('4') ? 0 : size;  // 0 ends the transfer
}

long tls_demand(const spec::MailSink& settings) {
  using StartTls = spec::MailSink::StartTls;
  if (!settings.user.empty() || settings.starttls == StartTls::always) {
    return CURLUSESSL_ALL;
  }
  return settings.starttls == StartTls::never ? CURLUSESSL_NONE : CURLUSESSL_TRY;
}

}  // namespace

void prepare_smtp() { std::ignore = libcurl(); }

void send_mail(const spec::MailSink& settings, std::string_view mail) {
  SmtpDialogue dialogue{.unsent = mail};
  std::vector<std::string> addresses;
  for (const spec::Mailbox& recipient : settings.to) {
    addresses.push_back("<" + recipient.address + ">");
  }
  const CurlList recipients = curl_list(addresses);

  CurlSession session{settings.server, "smtp,smtps"};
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
  session.set(CURLOPT_READFUNCTION, &give_mail);
  session.set(CURLOPT_READDATA, &dialogue);
  session.set(CURLOPT_HEADERFUNCTION, &note_reply);
  session.set(CURLOPT_HEADERDATA, &dialogue);
  session.set(CURLOPT_DEBUGFUNCTION, &note_command);
  session.set(CURLOPT_DEBUGDATA, &dialogue);
  session.set(CURLOPT_VERBOSE, 1L);  // to note_command only
  const CURLcode code = session.perform();

  const std::string answered = session.origin() + " answered ";
  if (code == CURLE_OK) {
    if (!dialogue.recipient_refusal.empty()) {
      throw DeliveryError{answered + dialogue.recipient_refusal + "; the other recipients got the mail",
                          Retry::is_useless};
    }
    return;
  }
  const bool is_final = dialogue.reply.starts_with('5');
  const bool is_verdict = code != CURLE_USE_SSL_FAILED && code != CURLE_OPERATION_TIMEDOUT && code != CURLE_RECV_ERROR;
  if (is_verdict && (is_final || dialogue.reply.starts_with('4'))) {
    throw DeliveryError{answered + dialogue.reply, is_final ? Retry::is_useless : Retry::may_help};
  }
  throw session.network_fault(code);
}

}  // namespace logtrip::deliver
