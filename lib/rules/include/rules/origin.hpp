// Where records come from.
#pragma once

#include <string>

#include "core/text.hpp"
#include "spec/source.hpp"

namespace logtrip::rules {

struct Origin {
  std::string source;
  std::string file;
  NamedValues path_fields;
  NamedValues labels;
};

[[nodiscard]] Origin origin_of(const spec::Source& source, const std::string& file);

}  // namespace logtrip::rules
