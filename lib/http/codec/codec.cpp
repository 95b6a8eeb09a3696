// cpp-httplib parses and formats here, and never sees a socket. Its own server gives each connection a thread, so a
// few idle clients stall it, and it refuses descriptors from 1,024 up, which a daemon with many files soon reaches.
#include "codec.hpp"

#include <httplib.h>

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

// Ranges would let a short request ask for many copies of a body, and its brotli takes seconds over a large one.
void simplify(httplib::Request& request) {
  request.ranges.clear();
  request.headers.erase("Accept-Encoding");
  request.headers.erase("Expect");
}

class Translator final : public httplib::Server {
 public:
  explicit Translator(const http::Handler& handler) {
    set_pre_routing_handler([&handler](const httplib::Request& request, httplib::Response& response) {
      Response answer =
          handler({.method = request.method,
                   .path = request.path,
                   .host = request.has_header("Host") ? std::optional{request.get_header_value("Host")} : std::nullopt,
                   .authorization = request.get_header_value("Authorization")});
      response.status = answer.status;
      response.body = std::move(answer.body);
      response.headers.insert(answer.headers.begin(), answer.headers.end());
      response.set_header("Content-Type", answer.content_type);
      return HandlerResponse::Handled;
    });
  }

  void translate(httplib::Stream& stream) {
    bool closed = false;
    process_request(stream, /*close_connection=*/true, closed, simplify);
  }
};

}  // namespace

void logtrip_http_codec_1(std::string_view request, const Handler& handler, std::string& response) {
  MemoryStream stream{request, response};
  Translator{handler}.translate(stream);
}

}  // namespace logtrip::http
