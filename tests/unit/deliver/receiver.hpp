// The far end of a sink, which a test can make fail or hang.
#pragma once

#include <condition_variable>
#include <deque>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "deliver/driver.hpp"

namespace logtrip::deliver {

class Receiver : public std::enable_shared_from_this<Receiver> {
 public:
  [[nodiscard]] Driver driver(WhenFull when_full);

  // Each call spoils one further delivery.
  void fail_once(const DeliveryError& failure);
  void hang(bool hanging);

  [[nodiscard]] std::vector<alert::Alert> alerts() const;
  [[nodiscard]] std::vector<std::string> messages() const;

  // Called by the sink's thread.
  void receive(std::string_view json);

 private:
  mutable std::mutex mutex_;
  std::condition_variable released_;
  std::deque<DeliveryError> failures_;
  std::vector<alert::Alert> alerts_;
  bool hanging_ = false;
};

}  // namespace logtrip::deliver
