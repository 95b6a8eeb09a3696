// An alert's JSON, POSTed as it is.
#include "sinks/alert_sink.hpp"
#include "transport/http.hpp"

namespace logtrip::deliver {
namespace {

class WebhookSink final : public AlertSink {
 public:
  explicit WebhookSink(const spec::WebhookSink& settings) : client_(settings.endpoint) {}

 private:
  void deliver(const alert::Alert& alert, std::string_view json) override {
    client_.post(json, {{"Idempotency-Key", alert.id}});
  }

  HttpClient client_;
};

}  // namespace

SinkPointer make_sink(const spec::WebhookSink& settings) { return std::make_shared<WebhookSink>(settings); }

}  // namespace logtrip::deliver
