// ${NAME} and ${file:PATH}.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "settings/tree.hpp"

namespace logtrip::settings {

// A scalar's text with each reference replaced by its value, which is added to `secrets` and never expanded again.
// Nothing if a reference is malformed or not set; LoadOptions::secrets says how the second is reported.
[[nodiscard]] std::optional<std::string> expand_secrets(const Node& scalar, Loading& loading,
                                                        std::vector<std::string>& secrets);

// What stands inside each ${NAME} and ${file:PATH}.
[[nodiscard]] std::vector<std::string_view> references_in(std::string_view text);

}  // namespace logtrip::settings
