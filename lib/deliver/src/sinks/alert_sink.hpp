// The base of the sinks that deliver each alert by itself, before log() returns.
#pragma once

#include <spdlog/details/null_mutex.h>
#include <spdlog/sinks/base_sink.h>

#include <string_view>

#include "alert/render.hpp"
#include "sinks/makers.hpp"

namespace logtrip::deliver {

class AlertSink : public spdlog::sinks::base_sink<spdlog::details::null_mutex> {
 private:
  // Throws as deliver/driver.hpp describes.
  virtual void deliver(const alert::Alert& alert, std::string_view json) = 0;

  void sink_it_(const spdlog::details::log_msg& message) final {
    const std::string_view json{message.payload.data(), message.payload.size()};
    deliver(alert::from_json(json), json);
  }

  void flush_() final {}
};

}  // namespace logtrip::deliver
