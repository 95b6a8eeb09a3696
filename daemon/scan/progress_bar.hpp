// One line on standard error that says how far a long scan has come.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <optional>

#include "os/output.hpp"

namespace logtrip::cli {

// Shows only on a terminal, and not when the results go into a pipe, whose reader may own the screen. While it lives
// it steps aside for results and for logtrip's own messages.
class ProgressBar {
 public:
  static constexpr std::chrono::milliseconds first_after{500};
  static constexpr std::chrono::milliseconds redraw_every{100};

  explicit ProgressBar(os::Output& output);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  // Cheap enough for every block. With no total it shows only the bytes and their rate.
  void update(std::uint64_t done, std::optional<std::uint64_t> total);

 private:
  using Clock = std::chrono::steady_clock;

  void erase();

  os::Output& output_;
  bool enabled_;
  Clock::time_point started_ = Clock::now();
  Clock::time_point next_draw_ = started_ + first_after;
  std::atomic<bool> on_screen_ = false;  // a message may come from any thread
};

}  // namespace logtrip::cli
