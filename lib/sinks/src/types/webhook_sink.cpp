// An alert's JSON, POSTed as it is.
#include "base/http_sink.hpp"

namespace logtrip::sinks {

class WebhookSink final : public HttpSink {
 public:
  static void read(Section& section, SinkConfig& sink) {
    sink.driver = make_driver<WebhookSink>(read_http_endpoint(section));
  }

  using HttpSink::HttpSink;

 private:
  [[nodiscard]] std::string body_for(const alert::Alert& /*alert*/, std::string_view json) const override {
    return std::string{json};
  }

  [[nodiscard]] NamedValues headers_for(const alert::Alert& alert) const override {
    return {{"Idempotency-Key", alert.id}};
  }
};

template void read_as<WebhookSink>(Section&, SinkConfig&);

}  // namespace logtrip::sinks
