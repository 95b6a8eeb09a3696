// Hands one mail to a server.
#pragma once

#include <string_view>
#include <vector>

#include "layout/mime.hpp"
#include "transport/endpoint.hpp"

namespace logtrip::sinks {

struct MailSettings {
  enum class StartTls { if_offered, always, never };

  Server server;
  mime::Mailbox from;
  std::vector<mime::Mailbox> to;
  std::string user;  // with one, TLS is required whatever `starttls` says
  std::string password;
  StartTls starttls = StartTls::if_offered;

  [[nodiscard]] auto members() const {
    const auto& [its_server, its_from, its_to, its_user, its_password, its_starttls] = *this;
    return std::tie(its_server, its_from, its_to, its_user, its_password, its_starttls);
  }
};

// Throws Error if libcurl is missing.
void prepare_smtp();

// The mail has its headers, and CRLF line ends. A recipient who is refused or put off does not keep it from the others.
// Throws DeliveryError unless all of them got it.
void send_mail(const MailSettings& settings, std::string_view mail);

}  // namespace logtrip::sinks
