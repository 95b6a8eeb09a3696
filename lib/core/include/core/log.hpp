// logtrip's own messages. They go to standard error, one line each with control bytes escaped, and never to a sink.
#pragma once

#include <functional>
#include <string_view>

namespace logtrip::log {

enum class Level { info, warning, error };

// Safe from any thread.
void write(Level level, std::string_view message);

inline void info(std::string_view message) { write(Level::info, message); }
inline void warning(std::string_view message) { write(Level::warning, message); }
inline void error(std::string_view message) { write(Level::error, message); }

// Sends messages elsewhere, until it is called with an empty function.
void redirect(std::function<void(Level, std::string_view)> receiver);

}  // namespace logtrip::log
