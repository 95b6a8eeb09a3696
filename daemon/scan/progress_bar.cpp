#include "scan/progress_bar.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <string>
#include <tuple>

#include "core/log.hpp"
#include "core/size.hpp"
#include "core/text.hpp"
#include "os/descriptor.hpp"
#include "os/process.hpp"

namespace logtrip::cli {
namespace {

constexpr std::string_view clear_line = "\r\x1b[K";
constexpr std::size_t bar_width = 24;

void write_to_terminal(std::string_view bytes) { std::ignore = os::write_all(STDERR_FILENO, bytes); }

bool is_pipe(int descriptor) {
  struct stat info = {};
  return ::fstat(descriptor, &info) == 0 && (S_ISFIFO(info.st_mode) || S_ISSOCK(info.st_mode));
}

std::size_t terminal_columns() {
  winsize size{};
  return ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string describe(std::uint64_t done, std::optional<std::uint64_t> total, std::chrono::duration<double> elapsed) {
  const std::string rate = format_size(static_cast<std::uint64_t>(static_cast<double>(done) / elapsed.count()));
  if (total.value_or(0) == 0) {
    return fmt::format("{} read, {}/s", format_size(done), rate);
  }
  const std::uint64_t percent = std::min(done, *total) * 100 / *total;
  return fmt::format("{:3}% [{:<{}}] {} of {}, {}/s", percent, std::string(percent * bar_width / 100, '='), bar_width,
                     format_size(done), format_size(*total), rate);
}

}  // namespace

ProgressBar::ProgressBar(os::Output& output)
    : output_(output),
      enabled_(::isatty(STDERR_FILENO) == 1 && !is_pipe(output.descriptor()) &&
               os::environment_variable("TERM") != "dumb") {
  if (!enabled_) {
    return;
  }
  if (::isatty(output.descriptor()) == 1) {
    output_.call_before_writing([this] { erase(); });
  }
  log::redirect([this](log::Level level, std::string_view message) {
    constexpr std::array<std::string_view, 3> prefixes{"", "warning: ", "error: "};
    erase();
    write_to_terminal(
        fmt::format("logtrip: {}{}\n", prefixes.at(static_cast<std::size_t>(level)), escape_controls(message)));
  });
}

ProgressBar::~ProgressBar() {
  if (enabled_) {
    log::redirect({});
    output_.call_before_writing({});
    erase();
  }
}

void ProgressBar::update(std::uint64_t done, std::optional<std::uint64_t> total) {
  if (!enabled_) {
    return;
  }
  const Clock::time_point now = Clock::now();
  if (now < next_draw_) {
    return;
  }
  next_draw_ = now + redraw_every;
  // A line that wraps cannot be drawn over.
  write_to_terminal(std::string{clear_line} + describe(done, total, now - started_).substr(0, terminal_columns() - 1));
  on_screen_ = true;
}

void ProgressBar::erase() {
  if (on_screen_.exchange(false)) {
    write_to_terminal(clear_line);
  }
}

}  // namespace logtrip::cli
