#include "http/codec.hpp"

#include <boost/beast/core/buffers_to_string.hpp>
#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/serializer.hpp>
#include <boost/beast/http/string_body.hpp>
#include <charconv>

#include "admin/responder.hpp"

namespace logtrip::admin {
namespace {

namespace beast = boost::beast;
namespace http = beast::http;

constexpr std::size_t max_request_line_size = 8 * kibibyte;
constexpr std::size_t max_query_parameters = 64;

// Removes the text up to the first separator, and that too. Returns what was before it.
std::string_view pop_until(char separator, std::string_view& text) {
  const std::string_view front = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(front.size() + 1, text.size()));
  return front;
}

// `plus` is what a "+" stands for. Empty if a "%" lacks its two hex digits.
std::optional<std::string> percent_decoded(std::string_view text, char plus) {
  std::string bytes;
  for (std::size_t index = 0; index < text.size(); ++index) {
    if (text[index] != '%') {
      bytes += text[index] == '+' ? plus : text[index];
      continue;
    }
    const std::string_view digits = text.substr(index + 1, 2);
    unsigned char byte = 0;
    if (std::from_chars(digits.data(), digits.data() + digits.size(), byte, 16).ptr - digits.data() != 2) {
      return std::nullopt;
    }
    bytes += static_cast<char>(byte);
    index += digits.size();
  }
  return bytes;
}

Response handle(const Handler& handler, const http::request<http::empty_body>& head) {
  constexpr const char* bad_escape = R"(a "%" in the URL must be followed by two hex digits)";
  const auto text = [](beast::string_view view) { return std::string{view.data(), view.size()}; };
  std::string_view target{head.target().data(), head.target().size()};
  const std::optional<std::string> path = percent_decoded(pop_until('?', target), '+');
  if (!path) {
    return plain(400, bad_escape);
  }
  Request request{
      .method = text(head.method_string()), .path = *path, .authorization = text(head[http::field::authorization])};
  if (head.count(http::field::host) > 0) {
    request.host = text(head[http::field::host]);
  }
  while (!target.empty()) {
    if (request.query.size() == max_query_parameters) {
      return plain(400, "a query may have at most " + std::to_string(max_query_parameters) + " parameters");
    }
    std::string_view parameter = pop_until('&', target);
    const std::optional<std::string> name = percent_decoded(pop_until('=', parameter), ' ');
    const std::optional<std::string> value = percent_decoded(parameter, ' ');
    if (!name || !value) {
      return plain(400, bad_escape);
    }
    request.query.emplace_back(*name, *value);
  }
  return handler(request);
}

enum class Body { sent, omitted };

std::string serialized(Response response, Body body = Body::sent) {
  http::response<http::string_body> message;
  message.result(response.status);
  message.keep_alive(false);
  message.set(http::field::content_type, response.content_type);
  message.content_length(response.body.size());
  for (const auto& [name, value] : response.headers) {
    message.insert(name, value);
  }
  if (body == Body::sent) {
    message.body() = std::move(response.body);
  }
  std::string bytes;
  http::response_serializer<http::string_body> serializer{message};
  for (beast::error_code error; !error && !serializer.is_done();) {
    const std::size_t before = bytes.size();
    serializer.next(error,
                    [&](beast::error_code&, const auto& buffers) { bytes += beast::buffers_to_string(buffers); });
    serializer.consume(bytes.size() - before);
  }
  return bytes;
}

}  // namespace

Response plain(unsigned status, const std::string& line, NamedValues headers) {
  return {status, "text/plain; charset=utf-8", line + '\n', std::move(headers)};
}

bool has_whole_head(std::string_view received) {
  return received.find("\n\r\n") != std::string_view::npos || received.find("\n\n") != std::string_view::npos;
}

std::string answer_http(const Handler& handler, std::string_view received) {
  if (!has_whole_head(received)) {
    return serialized(plain(431, "the request's head is too large"));
  }
  if (received.find('\n') >= max_request_line_size) {
    return serialized(plain(414, "the request's first line is too long"));
  }
  http::request_parser<http::empty_body> parser;
  parser.header_limit(max_request_size);
  parser.skip(true);
  beast::error_code error;
  parser.put(boost::asio::const_buffer{received.data(), received.size()}, error);
  if (error || !parser.is_header_done()) {
    return serialized(plain(400, "the request is not valid HTTP/1"));
  }
  return serialized(handle(handler, parser.get()),
                    parser.get().method() == http::verb::head ? Body::omitted : Body::sent);
}

}  // namespace logtrip::admin
