// The request behind `health.ping`.
#include "shared_keys.hpp"
#include "sinks/read.hpp"
#include "transport/http.hpp"

namespace logtrip::sinks {
namespace {

// A sink, so that a worker can run it. What it is given does not matter.
class PingSink final : public SpdlogSink {
 public:
  explicit PingSink(const HttpEndpoint& endpoint) : client_(endpoint) {}

 private:
  void sink_it_(const spdlog::details::log_msg& /*message*/) override { client_.get(); }
  void flush_() override {}

  HttpClient client_;
};

}  // namespace

deliver::Ping read_ping(const Value& value) {
  deliver::Ping ping;
  Section section{value.expanding(ping.secrets), settings::quote(value.key())};
  ping.driver = make_driver<PingSink>(read_http_endpoint(section));
  section.find("every").read(ping.every, &Value::positive_duration);
  section.finish();
  return ping;
}

}  // namespace logtrip::sinks
