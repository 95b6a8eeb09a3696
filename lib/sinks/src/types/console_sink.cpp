// Alerts on standard output.
#include <unistd.h>

#include "base/line_sink.hpp"
#include "sinks/read.hpp"

namespace logtrip::sinks {

// Not through stdio: a thread abandoned while it holds stdout's lock would hang the exit.
class ConsoleSink final : public LineSink {
 public:
  static void read(Section& section, SinkConfig& sink) { sink.driver = driver(read_output_format(section)); }

  static deliver::Driver driver(OutputFormat format) {
    return {.type = "console",
            .settings = deliver::pack(format),
            .make = [=](deliver::ConsoleStyle style) { return std::make_shared<ConsoleSink>(format, style); },
            .when_full = deliver::WhenFull::reading_waits};
  }

  ConsoleSink(OutputFormat format, deliver::ConsoleStyle style)
      : LineSink(style.only_json ? OutputFormat::json : format, style.colour) {}

 private:
  void flush_() override { flush_to_stream(STDOUT_FILENO, "standard output"); }
};

template void read_as<ConsoleSink>(Section&, SinkConfig&);

SinkConfig default_sink() { return {.name = "console", .driver = ConsoleSink::driver(OutputFormat::text)}; }

}  // namespace logtrip::sinks
