#include "deliver/pinger.hpp"

#include <spdlog/details/null_mutex.h>
#include <spdlog/sinks/base_sink.h>

#include <utility>

#include "core/log.hpp"
#include "scrub.hpp"
#include "transport/http.hpp"
#include "worker.hpp"

namespace logtrip::deliver {
namespace {

// A sink, so that a worker can run it. What it is given does not matter.
class PingSink final : public spdlog::sinks::base_sink<spdlog::details::null_mutex> {
 public:
  explicit PingSink(const spec::HttpEndpoint& endpoint) : client_(endpoint) {}

 private:
  void sink_it_(const spdlog::details::log_msg& /*message*/) override { client_.get(); }
  void flush_() override {}

  HttpClient client_;
};

}  // namespace

struct Pinger::Thread : Worker {
  using Worker::Worker;
};

Pinger::Pinger(spec::Ping settings, const os::Clock& clock)
    : settings_(std::move(settings)),
      clock_(clock),
      thread_(std::make_unique<Thread>(std::make_shared<Waker>(), SinkCalls::on_their_threads, clock)) {}

Pinger::~Pinger() = default;

void Pinger::beat() {
  collect();
  if (clock_.steady() < next_beat_) {
    return;
  }
  next_beat_ = clock_.steady() + settings_.every;
  if (!std::exchange(under_way_, true)) {
    thread_->start({.make_sink = [endpoint = settings_.endpoint] { return std::make_shared<PingSink>(endpoint); },
                    .window = Window::of({})});
  }
}

void Pinger::finish(Duration patience) {
  thread_->ask_to_stop();
  thread_->wait_until_stopped(std::chrono::steady_clock::now() + patience);
  collect();
}

void Pinger::collect() {
  const std::optional<Outcome> outcome = under_way_ ? thread_->take_outcome() : std::nullopt;
  if (!outcome) {
    return;
  }
  under_way_ = false;
  if (std::exchange(failing_, outcome->failure.has_value()) == outcome->failure.has_value()) {
    return;
  }
  if (outcome->failure) {
    log::warning("the health ping fails: " + fit_to_show(outcome->failure->what(), settings_.secrets));
  } else {
    log::info("the health ping works again");
  }
}

}  // namespace logtrip::deliver
