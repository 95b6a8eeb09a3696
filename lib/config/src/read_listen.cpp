// `listen`: an address, or a map with an address and a token.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "readers.hpp"
#include "settings/section.hpp"

namespace logtrip::config {
namespace {

constexpr std::size_t max_token_size = 1024;

// Names are not looked up: whether an address needs a token must not depend on a resolver.
std::optional<IpAddress> parse_listen_host(std::string_view host) {
  if (host.starts_with('[') && host.ends_with(']')) {
    return parse_ip(host.substr(1, host.size() - 2));
  }
  if (host.find(':') != std::string_view::npos) {
    return std::nullopt;
  }
  return parse_ip(ascii_lower(host) == "localhost" ? "127.0.0.1" : host);
}

bool is_loopback_address(const IpAddress& address) {
  return IpSet{{parse_cidr("127.0.0.0/8").value(), parse_cidr("::1").value()}}.contains(address);
}

void read_listen_address(const Value& value, bool has_token, Listen& listen) {
  const std::optional<std::string> text = value.text("an address such as 127.0.0.1:9586");
  if (!text) {
    return;
  }
  const std::size_t colon = text->rfind(':');
  const std::optional<IpAddress> address = parse_listen_host(std::string_view{*text}.substr(0, colon));
  const char* const end = text->data() + text->size();
  const auto port = std::from_chars(colon == std::string::npos ? end : text->data() + colon + 1, end, listen.port);
  if (!address || port.ec != std::errc{} || port.ptr != end) {
    value.error(
        fmt::format(R"({} is not an IP address with a port, such as 127.0.0.1:9586 or "[::1]:9586")", value.shown()));
    return;
  }
  if (!has_token && !is_loopback_address(*address)) {
    value.error(fmt::format(
        R"({0} is not a loopback address, so it needs a token: listen: {{address: {0}, token: "${{file:token}}"}})",
        value.shown()));
  }
  listen.address = *address;
  listen.shown = value.node().text;
}

std::optional<std::string> read_listen_token(const Value& value) {
  std::optional<std::string> token = value.text();
  const auto is_visible = [](char byte) { return byte > ' ' && byte <= '~'; };
  if (token &&
      (token->empty() || token->size() > max_token_size || !std::all_of(token->begin(), token->end(), is_visible))) {
    value.error(fmt::format("a token must be 1 to {} ASCII characters, with no spaces", max_token_size));
  }
  return token;
}

}  // namespace

Listen read_listen(const Value& value) {
  std::vector<std::string> secrets;
  const Value expanded = value.expanding(secrets);
  Listen listen;
  if (!value.is_map()) {
    read_listen_address(expanded, /*has_token=*/false, listen);
    return listen;
  }
  Section section{expanded, R"("listen")"};
  const Setting token = section.find("token");
  token.read(listen.token, read_listen_token);
  if (const Setting address = section.require("address")) {
    read_listen_address(*address, token.has_value(), listen);
  }
  section.finish();
  return listen;
}

}  // namespace logtrip::config
