// Where records come from.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/text.hpp"

namespace logtrip::rules {

struct Origin {
  std::string source;
  std::string file;
  NamedValues path_fields;
  NamedValues labels;
};

[[nodiscard]] Origin origin_of(const std::string& source, const std::string& file,
                               const std::optional<std::string>& path_fields, const NamedValues& labels);

// The names of all the fields that the origins of such a source may have.
[[nodiscard]] std::vector<std::string> origin_field_names(const std::optional<std::string>& path_fields,
                                                          const NamedValues& labels);

}  // namespace logtrip::rules
