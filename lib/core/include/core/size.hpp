// Byte sizes, and how people write them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace logtrip {

inline constexpr std::size_t kibibyte = 1024;
inline constexpr std::size_t mebibyte = 1024 * kibibyte;

// "4096", "512KB", "100MB", "1GiB", in any letter case. KB is 1,000 bytes and KiB is 1,024.
[[nodiscard]] std::optional<std::uint64_t> parse_size(std::string_view text);

// "512 B", "1.5 MB"
[[nodiscard]] std::string format_size(std::uint64_t bytes);

}  // namespace logtrip
