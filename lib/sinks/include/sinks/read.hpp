// From YAML to what lib/deliver runs. Each reader reports its errors and returns what it could make out.
#pragma once

#include "deliver/pinger.hpp"
#include "deliver/sink_config.hpp"
#include "settings/value.hpp"

namespace logtrip::sinks {

// The name is the value's key.
[[nodiscard]] deliver::SinkConfig read_sink(const settings::Value& value);

// The console, for a config that names no sink.
[[nodiscard]] deliver::SinkConfig default_sink();

[[nodiscard]] deliver::Ping read_ping(const settings::Value& value);

}  // namespace logtrip::sinks
