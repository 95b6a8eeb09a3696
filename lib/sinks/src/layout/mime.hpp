// The encodings that let any UTF-8 through a mail system that takes short lines of ASCII.
#pragma once

#include <string>
#include <string_view>
#include <tuple>

namespace logtrip::sinks::mime {

struct Mailbox {
  std::string name;
  std::string address;  // printable ASCII, with nothing that could end it in a header or an SMTP command

  [[nodiscard]] auto members() const {
    const auto& [its_name, its_address] = *this;
    return std::tie(its_name, its_address);
  }
};

// For a header, on lines that are folded as need be. No byte of the text can end the header.
[[nodiscard]] std::string header_text(std::string_view text);
[[nodiscard]] std::string header_mailbox(const Mailbox& mailbox);

// The content headers, the empty line and the body, with CRLF for each LF. The text has no other control byte but tab.
[[nodiscard]] std::string plain_content(std::string_view text);

}  // namespace logtrip::sinks::mime
