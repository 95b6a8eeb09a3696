// The rows of `scan --count`.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "output/console.hpp"

namespace logtrip::cli {

// N, or FILE:N if the scan is of several files.
void print_count(const std::string& path, std::uint64_t count, std::size_t files_in_scan, Console& console);

}  // namespace logtrip::cli
