// The encodings that let any UTF-8 through a mail system that takes short lines of ASCII.
#pragma once

#include <string>
#include <string_view>

#include "spec/sink.hpp"

namespace logtrip::deliver::mime {

// For a header, on lines that are folded as need be. No byte of the text can end the header.
[[nodiscard]] std::string header_text(std::string_view text);
[[nodiscard]] std::string header_mailbox(const spec::Mailbox& mailbox);

// The content headers, the empty line and the body, with CRLF for each LF. The text has no other control byte but tab.
[[nodiscard]] std::string plain_content(std::string_view text);

}  // namespace logtrip::deliver::mime
