// What this process was given by the one that started it.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

namespace logtrip::os {

// Nothing for a variable that is unset or empty.
[[nodiscard]] std::optional<std::string> environment_variable(const char* name);

[[nodiscard]] std::string host_name();

// The cores that this process may run on; at least 1.
[[nodiscard]] std::size_t usable_cores();

// Raises the limit on open descriptors as far as is allowed, and returns it.
std::size_t raise_descriptor_limit();

// Fills any of descriptors 0 to 2 that is closed, so that no file we open is mistaken for it. Using it still fails.
void reserve_standard_descriptors();

}  // namespace logtrip::os
