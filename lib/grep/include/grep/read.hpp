// Drives a Search through a whole file, on one thread or several.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>

#include "grep/search.hpp"
#include "source/input.hpp"

namespace logtrip::grep {

struct ReadOptions {
  std::string name;         // for errors
  std::size_t threads = 1;  // at most; a pipe or a small file gets one

  // Called after each block's rows, by one thread at a time, with how much of the stored file is done.
  std::function<void(std::uint64_t stored_bytes)> after_block;
};

// Rows come in the file's order. If reading fails, all that was read before is searched, and then Error is thrown.
void read_to_end(source::Input& input, Search& search, const ReadOptions& options);

}  // namespace logtrip::grep
