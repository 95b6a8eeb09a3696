// Where a transport connects to.
#pragma once

#include <string>
#include <tuple>

#include "core/text.hpp"
#include "core/time.hpp"

namespace logtrip::sinks {

inline constexpr Duration default_sink_timeout = std::chrono::seconds{10};

struct Url {
  std::string text;    // a secret, wherever it came from
  std::string origin;  // scheme, host and port: all that a message may show

  [[nodiscard]] auto members() const {
    const auto& [its_text, its_origin] = *this;
    return std::tie(its_text, its_origin);
  }
};

struct Server {
  Url url;
  std::string ca_file;  // if empty, the system's authorities are trusted
  std::string proxy;    // if empty, there is none
  Duration timeout = default_sink_timeout;

  [[nodiscard]] auto members() const {
    const auto& [its_url, its_ca_file, its_proxy, its_timeout] = *this;
    return std::tie(its_url, its_ca_file, its_proxy, its_timeout);
  }
};

struct HttpEndpoint {
  Server server;
  NamedValues headers;  // free of control bytes

  [[nodiscard]] auto members() const {
    const auto& [its_server, its_headers] = *this;
    return std::tie(its_server, its_headers);
  }
};

}  // namespace logtrip::sinks
