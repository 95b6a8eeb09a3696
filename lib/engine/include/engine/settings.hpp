// What every driver of the pipeline is told, beside the config.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "alert/alert.hpp"

namespace logtrip::engine {

inline constexpr std::string_view standard_input_path = "-";

enum class LineView {
  decoded,  // without colour codes and container wrappers
  raw,      // as grep sees lines; an alert's text then holds up to a whole record
};

struct Settings {
  std::string host;  // the machine's name, which a config's `host` replaces
  LineView view = LineView::decoded;
  std::string sample;  // of the text to come, for match::PatternSet
};

using AlertHandler = std::function<void(const alert::Alert&)>;

}  // namespace logtrip::engine
