// HTTP's syntax, from bytes to bytes. Boost.Beast parses and formats, and never sees a socket.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "core/text.hpp"

namespace logtrip::admin {

struct Request {
  std::string method;
  std::string path;   // decoded, and without its query
  NamedValues query;  // decoded, in the order given
  std::optional<std::string> host;
  std::string authorization;
};

struct Response {
  unsigned status = 200;
  std::string content_type;
  std::string body;
  NamedValues headers;
};

// One line of text.
[[nodiscard]] Response plain(unsigned status, const std::string& line, NamedValues headers = {});

using Handler = std::function<Response(const Request&)>;

// No route takes a body, so the head is all that is waited for.
[[nodiscard]] bool has_whole_head(std::string_view received);

// The bytes of the whole response. A malformed or oversized request never reaches the handler.
[[nodiscard]] std::string answer_http(const Handler& handler, std::string_view received);

}  // namespace logtrip::admin
