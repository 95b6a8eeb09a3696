// Alerts on standard output.
#pragma once

#include <unistd.h>

#include "sinks/line_sink.hpp"

namespace logtrip::deliver {

// Not through stdio: a thread abandoned while it holds stdout's lock would hang the exit.
class ConsoleSink final : public LineSink {
 public:
  ConsoleSink(spec::OutputFormat format, alert::Colour colour) : LineSink(format, colour) {}

 private:
  void flush_() override { flush_to_stream(STDOUT_FILENO, "standard output"); }
};

}  // namespace logtrip::deliver
