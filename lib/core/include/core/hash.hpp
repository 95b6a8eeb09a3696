// XXH3. Hashes are stored, so they must never change for the same input.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>

namespace logtrip {

[[nodiscard]] std::uint64_t hash_bytes(std::string_view bytes, std::uint64_t seed = 0);

// Tells {"ab", "c"} from {"a", "bc"}.
[[nodiscard]] std::uint64_t hash_parts(std::initializer_list<std::string_view> parts, std::uint64_t seed = 0);

// Sixteen lower-case digits.
[[nodiscard]] std::string to_hex(std::uint64_t value);

}  // namespace logtrip
