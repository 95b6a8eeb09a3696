// HTTP's syntax, which is cpp-httplib's job. It lives in logtrip-http.so and is loaded only for `listen`: linking that
// library, with OpenSSL and brotli, would add some 5 ms to every start, more than a scan of a small log takes.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace logtrip::http {

struct Request {
  std::string method;
  std::string path;  // decoded, and without its query
  std::optional<std::string> host;
  std::string authorization;  // as it came, with the spaces around it
};

struct Response {
  int status = 200;
  std::string content_type;
  std::string body;
  std::vector<std::pair<std::string, std::string>> headers;
};

using Handler = std::function<Response(const Request&)>;

// From the bytes of a request's head to those of the whole response. A malformed request never reaches the handler.
using Codec = void(std::string_view request, const Handler& handler, std::string& response);

// The number rises with any change to the types above, so that a stale file is refused.
extern "C" [[gnu::visibility("default")]] Codec logtrip_http_codec_1;

// Throws Error. It stays loaded for good.
[[nodiscard]] Codec* load_codec();

}  // namespace logtrip::http
