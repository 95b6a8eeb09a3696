// The latest alerts, in memory only.
#pragma once

#include <deque>
#include <vector>

#include "alert/alert.hpp"

namespace logtrip::engine {

class RecentAlerts {
 public:
  // Past either, the oldest go. The newest stays whatever its size.
  static constexpr std::size_t max_count = 100;
  static constexpr std::size_t max_text_bytes = mebibyte;

  void add(const alert::Alert& alert);
  [[nodiscard]] std::vector<alert::Alert> newest_first() const { return {alerts_.rbegin(), alerts_.rend()}; }

 private:
  std::deque<alert::Alert> alerts_;
  std::size_t text_bytes_ = 0;
};

}  // namespace logtrip::engine
