// The base of the sinks that POST one JSON body for each alert.
#pragma once

#include "base/alert_sink.hpp"
#include "shared_keys.hpp"
#include "transport/http.hpp"

namespace logtrip::sinks {

class HttpSink : public AlertSink {
 public:
  // Does not connect yet. Throws Error if libcurl is missing.
  explicit HttpSink(const HttpEndpoint& endpoint, const std::vector<std::string>& body_secrets = {})
      : client_(endpoint, body_secrets) {}

 private:
  [[nodiscard]] virtual std::string body_for(const alert::Alert& alert, std::string_view json) const = 0;
  [[nodiscard]] virtual NamedValues headers_for(const alert::Alert& /*alert*/) const { return {}; }

  void deliver(const alert::Alert& alert, std::string_view json) final {
    client_.post(body_for(alert, json), headers_for(alert));
  }

  HttpClient client_;
};

// The keys and defaults of a chat service, which people read and which takes a request only every `pace`.
template <typename Sink>
void read_chat(Section& section, SinkConfig& sink, Duration pace) {
  sink.limit = limit_for_people;
  sink.driver = make_driver<Sink>(read_http_endpoint(section));
  sink.driver.pace = pace;
}

}  // namespace logtrip::sinks
