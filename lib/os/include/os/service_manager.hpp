// What a daemon tells systemd. Without $NOTIFY_SOCKET, nothing is sent.
#pragma once

#include <optional>

#include "core/time.hpp"

namespace logtrip::os {

enum class ServiceNotice { ready, reloading, stopping, alive };

// A manager that cannot be reached is no reason to stop working, so faults are ignored.
void notify_service_manager(ServiceNotice notice);

// How long the manager waits for an `alive` before it kills us, if it does.
[[nodiscard]] std::optional<Duration> watchdog_timeout();

}  // namespace logtrip::os
