#include "receiver.hpp"

#include <spdlog/sinks/sink.h>

#include <utility>

namespace logtrip::deliver {
namespace {

class ReceiverSink final : public spdlog::sinks::sink {
 public:
  explicit ReceiverSink(std::shared_ptr<Receiver> receiver) : receiver_(std::move(receiver)) {}

  void log(const spdlog::details::log_msg& message) override {
    receiver_->receive({message.payload.data(), message.payload.size()});
  }
  void flush() override {}
  void set_pattern(const std::string& /*pattern*/) override {}
  void set_formatter(std::unique_ptr<spdlog::formatter> /*formatter*/) override {}

 private:
  std::shared_ptr<Receiver> receiver_;
};

}  // namespace

Driver Receiver::driver(WhenFull when_full) {
  return {.type = "mock",
          .make = [self = shared_from_this()](ConsoleStyle) { return std::make_shared<ReceiverSink>(self); },
          .when_full = when_full};
}

void Receiver::fail_once(const DeliveryError& failure) {
  const std::lock_guard lock{mutex_};
  failures_.push_back(failure);
}

void Receiver::hang(bool hanging) {
  const std::lock_guard lock{mutex_};
  hanging_ = hanging;
  released_.notify_all();
}

std::vector<alert::Alert> Receiver::alerts() const {
  const std::lock_guard lock{mutex_};
  return alerts_;
}

std::vector<std::string> Receiver::messages() const {
  std::vector<std::string> messages;
  for (const alert::Alert& alert : alerts()) {
    messages.push_back(alert.message);
  }
  return messages;
}

void Receiver::receive(std::string_view json) {
  std::unique_lock lock{mutex_};
  released_.wait(lock, [&] { return !hanging_; });
  if (!failures_.empty()) {
    const DeliveryError failure = failures_.front();
    failures_.pop_front();
    throw DeliveryError{failure};
  }
  alerts_.push_back(alert::from_json(json));
}

}  // namespace logtrip::deliver
