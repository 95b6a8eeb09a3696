// What the file of each type of sink builds on.
#pragma once

#include <spdlog/details/null_mutex.h>
#include <spdlog/sinks/base_sink.h>

#include "deliver/packing.hpp"
#include "deliver/sink_config.hpp"
#include "settings/paths.hpp"
#include "settings/section.hpp"

namespace logtrip::sinks {

using deliver::DeliveryError;
using deliver::Retry;
using deliver::SinkConfig;
using settings::Section;
using settings::Setting;
using settings::Value;

// Only one thread calls a sink.
using SpdlogSink = spdlog::sinks::base_sink<spdlog::details::null_mutex>;

inline constexpr deliver::Limit limit_for_people{.count = 20, .within = std::chrono::minutes{1}};

// For a receiver that answers fast, and to which a repeat does little harm.
inline constexpr std::size_t long_attempt = 1000;

// Its sinks are Sink{settings...}. So none can depend on a setting that a reload does not compare.
template <typename Sink, typename... Settings>
[[nodiscard]] deliver::Driver make_driver(const Settings&... settings) {
  return {.settings = deliver::pack(settings...),
          .make = [=](deliver::ConsoleStyle /*console*/) { return std::make_shared<Sink>(settings...); }};
}

// Links a row of table.cpp, which has only the class's name, to the class. Sink::read() reads the type's own keys, sets
// the driver, and may change the defaults of the common keys.
template <typename Sink>
void read_as(Section& section, SinkConfig& sink) {
  Sink::read(section, sink);
}

}  // namespace logtrip::sinks
