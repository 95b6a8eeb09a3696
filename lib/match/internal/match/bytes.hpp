// Vector passes over a block that are not pattern searches. Not installed.
#pragma once

#include <cstddef>
#include <string_view>

namespace logtrip::match {

[[nodiscard]] std::size_t count_newlines(std::string_view text);

// The first byte above 127 at or after `from`, or npos.
[[nodiscard]] std::size_t find_non_ascii(std::string_view text, std::size_t from = 0);

// The instruction set that the kernels run with, such as "AVX2".
[[nodiscard]] std::string_view vector_target();

// Makes all kernels use the named instruction set. False if this CPU or build lacks it.
[[nodiscard]] bool force_vector_target(std::string_view name);

}  // namespace logtrip::match
