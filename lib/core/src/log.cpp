#include "core/log.hpp"

#include <array>
#include <cstdio>
#include <mutex>
#include <string>
#include <utility>

#include "core/text.hpp"

namespace logtrip::log {
namespace {

struct Destination {
  std::mutex mutex;
  std::function<void(Level, std::string_view)> receiver;
};

Destination& destination() {
  // Never destroyed: a sink's thread that hangs past shutdown may still report.
  static auto* const instance = new Destination;
  return *instance;
}

}  // namespace

void write(Level level, std::string_view message) {
  const std::lock_guard lock{destination().mutex};
  if (destination().receiver) {
    destination().receiver(level, message);
    return;
  }
  constexpr std::array<const char*, 3> prefixes{"logtrip: ", "logtrip: warning: ", "logtrip: error: "};
  const std::string line = prefixes.at(static_cast<std::size_t>(level)) + escape_controls(message) + '\n';
  static_cast<void>(std::fwrite(line.data(), 1, line.size(), stderr));
}

void redirect(std::function<void(Level, std::string_view)> receiver) {
  const std::lock_guard lock{destination().mutex};
  destination().receiver = std::move(receiver);
}

}  // namespace logtrip::log
