#include "rig.hpp"

#include <poll.h>

#include <utility>

#include "config/folder.hpp"

namespace logtrip::deliver {

alert::Alert alert_saying(const std::string& message, Severity severity, const std::string& rule) {
  return {.id = message, .rule = rule, .severity = severity, .message = message, .text = message};
}

alert::Alert incident(const std::string& name, alert::Kind kind) {
  alert::Alert alert = alert_saying(kind == alert::Kind::resolved ? name + " over" : name);
  alert.incident = name;
  alert.kind = kind;
  return alert;
}

SinkConfig sink_from(const std::string& keys) {
  return config::Folder{}
      .config("sinks: {out: {" + keys + "}}\nsources: {app: {paths: app.log}}\nrules: [{name: a, match: x}]")
      .sinks.at(0);
}

Rig::Rig(std::vector<SinkConfig> sinks, Sinks kind, WhenFull when_full, SinkCalls calls) : sinks_(std::move(sinks)) {
  options_.destinations.calls = calls;
  if (kind == Sinks::mocks) {
    options_.destinations.choose_driver = [this, when_full](const SinkConfig& sink) {
      Driver driver = sink.driver;
      driver.when_full = when_full;
      driver.make = receiver(sink.name).driver(when_full).make;
      return driver;
    };
  }
  start();
}

Receiver& Rig::receiver(const std::string& name) {
  return *receivers_.try_emplace(name, std::make_shared<Receiver>()).first->second;
}

void Rig::reload(std::vector<SinkConfig> sinks) {
  sinks_ = std::move(sinks);
  dispatcher_->configure(sinks_);
}

void Rig::crash() {
  // A thread left running would outlive the crash, which no real one does.
  dispatcher_->stop(clock.steady() + std::chrono::minutes{1});
  dispatcher_.reset();
}

void Rig::start() { dispatcher_.emplace(store, clock, options_).configure(sinks_); }

void Rig::start(std::vector<SinkConfig> sinks) {
  sinks_ = std::move(sinks);
  start();
}

void Rig::restart() {
  commit();
  crash();
  start();
}

void Rig::raise(const alert::Alert& alert) {
  Texts names;
  for (const SinkConfig& sink : sinks_) {
    names.push_back(sink.name);
  }
  dispatcher_->enqueue(alert, names);
}

void Rig::raise_each(const Texts& texts) {
  for (const std::string& text : texts) {
    raise(alert_saying(text));
  }
}

void Rig::commit() {
  if (dispatcher_->has_changes()) {
    store.commit([&](state::Transaction& transaction) { dispatcher_->save(transaction); });
    dispatcher_->mark_saved();
  }
}

void Rig::run_until(const std::function<bool()>& condition) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes{1};
  while (std::chrono::steady_clock::now() < deadline) {
    commit();
    dispatcher_->pump();
    if (condition()) {
      return;
    }
    // Only the descriptor ends this wait early, so a missing wake-up fails the test.
    pollfd wake{.fd = dispatcher_->wake_descriptor(), .events = POLLIN};
    ::poll(&wake, 1, 60'000);
  }
  throw Error{"the dispatcher never got there"};
}

void Rig::drain() {
  run_until([&] { return dispatcher_->pending() == 0 && !dispatcher_->has_changes(); });
}

void Rig::run_until_failures(std::uint64_t count) {
  run_until([&] { return status().failures >= count; });
}

Duration Rig::skip_wait() {
  const Duration wait = dispatcher_->next_pump().value() - clock.steady();
  clock.advance(wait);
  return wait;
}

}  // namespace logtrip::deliver
