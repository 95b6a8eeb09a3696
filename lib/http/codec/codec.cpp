// cpp-httplib parses and formats here, and never sees a socket. Its own server gives each connection a thread, so a
// few idle clients stall it, and it refuses descriptors from 1,024 up, which a daemon with many files soon reaches.
#include "codec.hpp"

#include <httplib.h>
#include <strings.h>

namespace logtrip::http {
namespace {

class MemoryStream final : public httplib::Stream {
 public:
  MemoryStream(std::string_view input, std::string& output) : input_(input), output_(output) {}

  [[nodiscard]] bool is_readable() const override { return true; }
  [[nodiscard]] bool is_writable() const override { return true; }

  ssize_t read(char* bytes, std::size_t size) override {
    const std::size_t taken = input_.copy(bytes, size);
    input_.remove_prefix(taken);
    return static_cast<ssize_t>(taken);
  }

  ssize_t write(const char* bytes, std::size_t size) override {
    output_.append(bytes, size);
    return static_cast<ssize_t>(size);
  }

  void get_remote_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
  void get_local_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
  [[nodiscard]] socket_t socket() const override { return 0; }

 private:
  std::string_view input_;
  std::string& output_;
};

bool is_header(std::string_view line, std::string_view name_and_colon) {
  return line.size() >= name_and_colon.size() &&
         ::strncasecmp(line.data(), name_and_colon.data(), name_and_colon.size()) == 0;
}

struct Head {
  std::string text;
  std::string authorization;
};

// The library gets the request line and Host alone. It would parse a Range with a recursive regex, spend seconds on
// brotli for an Accept-Encoding, and decode a "%" in a token.
Head essentials_of(std::string_view request) {
  constexpr std::string_view authorization = "Authorization:";
  Head head;
  for (std::size_t end = request.find('\n'); end != std::string_view::npos; end = request.find('\n')) {
    const std::string_view line = request.substr(0, end + 1);
    request.remove_prefix(line.size());
    if (line == "\r\n" && !head.text.empty()) {
      break;
    }
    if (head.text.empty() || is_header(line, "Host:")) {
      head.text += line;
    } else if (is_header(line, authorization)) {
      head.authorization = line.substr(authorization.size());
    }
  }
  head.text += "\r\n";
  return head;
}

class Translator final : public httplib::Server {
 public:
  Translator(const http::Handler& handler, const std::string& authorization) {
    set_pre_routing_handler([&](const httplib::Request& request, httplib::Response& response) {
      Response answer =
          handler({.method = request.method,
                   .path = request.path,
                   .host = request.has_header("Host") ? std::optional{request.get_header_value("Host")} : std::nullopt,
                   .authorization = authorization});
      response.status = answer.status;
      response.body = std::move(answer.body);
      response.headers.insert(answer.headers.begin(), answer.headers.end());
      response.set_header("Content-Type", answer.content_type);
      return HandlerResponse::Handled;
    });
  }

  void translate(httplib::Stream& stream) {
    bool closed = false;
    process_request(stream, /*close_connection=*/true, closed, nullptr);
  }
};

}  // namespace

void logtrip_http_codec_1(std::string_view request, const Handler& handler, std::string& response) {
  const Head head = essentials_of(request);
  MemoryStream stream{head.text, response};
  Translator{handler, head.authorization}.translate(stream);
}

}  // namespace logtrip::http
