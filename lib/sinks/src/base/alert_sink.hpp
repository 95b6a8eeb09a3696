// The base of the sinks that deliver each alert by itself, before log() returns.
#pragma once

#include <string_view>

#include "alert/render.hpp"
#include "base/sink_type.hpp"

namespace logtrip::sinks {

class AlertSink : public SpdlogSink {
 private:
  // Throws as deliver/driver.hpp describes.
  virtual void deliver(const alert::Alert& alert, std::string_view json) = 0;

  void sink_it_(const spdlog::details::log_msg& message) final {
    const std::string_view json{message.payload.data(), message.payload.size()};
    deliver(alert::from_json(json), json);
  }

  void flush_() final {}
};

}  // namespace logtrip::sinks
