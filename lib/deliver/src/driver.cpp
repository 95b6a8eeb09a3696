// Which sink serves each type in the config. A new type adds one overload here.
#include "deliver/driver.hpp"

#include <variant>

#include "sinks/console_sink.hpp"
#include "sinks/file_sink.hpp"

namespace logtrip::deliver {
namespace {

Driver driver_of(const spec::ConsoleSink& console, alert::Colour colour) {
  return {"console", WhenFull::reading_waits, [=] { return std::make_shared<ConsoleSink>(console.format, colour); }};
}

Driver driver_of(const spec::FileSink& file, alert::Colour /*colour*/) {
  return {"file", WhenFull::reading_waits, [=] { return std::make_shared<FileSink>(file); }};
}

}  // namespace

Driver driver_for(const spec::Sink& sink, alert::Colour console_colour) {
  return std::visit([&](const auto& destination) { return driver_of(destination, console_colour); }, sink.destination);
}

}  // namespace logtrip::deliver
