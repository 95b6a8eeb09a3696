// The status page, the metrics and the API, all read-only. docs/monitoring.md lists the routes and their bounds.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "alert/alert.hpp"
#include "config/config.hpp"
#include "control/responder.hpp"
#include "status/snapshot.hpp"

namespace logtrip::http {

// They run on the server's thread. An Error from one is answered with 503.
struct Facts {
  std::function<status::Snapshot()> status;
  std::function<std::vector<alert::Alert>()> recent_alerts;
};

class Server {
 public:
  // Throws Error if the address is taken, or logtrip-http.so is missing.
  Server(const config::Listen& listen, Facts facts);

  // The system's choice, if the config said 0.
  [[nodiscard]] std::uint16_t port() const { return port_; }

 private:
  std::uint16_t port_ = 0;
  std::optional<control::Responder> responder_;
};

}  // namespace logtrip::http
