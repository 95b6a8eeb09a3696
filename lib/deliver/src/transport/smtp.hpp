// Hands one mail to a server.
#pragma once

#include <string_view>

#include "spec/sink.hpp"

namespace logtrip::deliver {

// Throws Error if libcurl is missing.
void prepare_smtp();

// The mail has its headers, and CRLF line ends. A recipient who is refused or put off does not keep it from the others.
// Throws DeliveryError unless all of them got it.
void send_mail(const spec::MailSink& settings, std::string_view mail);

}  // namespace logtrip::deliver
