#include "recent_alerts.hpp"

namespace logtrip::engine {
namespace {

std::size_t bytes_in(const std::vector<std::string>& lines) {
  std::size_t bytes = 0;
  for (const std::string& line : lines) {
    bytes += line.size();
  }
  return bytes;
}

// The parts whose size a log decides.
std::size_t text_bytes_of(const alert::Alert& alert) {
  std::size_t bytes = alert.text.size() + alert.message.size() + bytes_in(alert.samples);
  bytes += (alert.before ? bytes_in(*alert.before) : 0) + (alert.after ? bytes_in(*alert.after) : 0);
  for (const NamedValues* values : {&alert.key, &alert.fields}) {
    for (const auto& [name, value] : *values) {
      bytes += value.size();
    }
  }
  for (const alert::Match& match : alert.matches) {
    bytes += match.pattern.size();
  }
  return bytes;
}

}  // namespace

void RecentAlerts::add(const alert::Alert& alert) {
  text_bytes_ += text_bytes_of(alert);
  while (!alerts_.empty() && (alerts_.size() >= max_count || text_bytes_ > max_text_bytes)) {
    text_bytes_ -= text_bytes_of(alerts_.front());
    alerts_.pop_front();
  }
  alerts_.push_back(alert);
}

}  // namespace logtrip::engine
