// The NULs at the end of a file that was sized in advance. They are no content: its writer will fill them in.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "read/content.hpp"

namespace logtrip::follow {

[[nodiscard]] std::size_t size_without_nuls(std::string_view bytes);

// Whether text that starts with these bytes is UTF-16, in which a NUL after an odd number of bytes is half a character.
[[nodiscard]] bool has_wide_characters(std::string_view first_bytes);

struct Piece {
  std::size_t size = 0;
  bool is_last = false;
};

// Reads a plain file as far as it is filled in. NULs that have text after them are a gap, and are given like any bytes.
class Padding {
 public:
  // `first_bytes` are those of the file before `offset`, up to 4. Throws Fault.
  [[nodiscard]] Piece read(Content& content, const os::FileInfo& file, std::string_view first_bytes,
                           std::uint64_t offset, std::span<char> buffer, SteadyTime now);

  // The last read stopped at NULs.
  [[nodiscard]] bool is_next() const { return is_next_; }

  // Whether read() would look for text beyond the NULs.
  [[nodiscard]] bool is_search_due(const os::FileInfo& file, SteadyTime now) const {
    return file != searched_ && now >= next_search_;
  }

 private:
  bool is_next_ = false;
  std::uint64_t text_end_ = 0;  // as of the last search
  os::FileInfo searched_;
  SteadyTime next_search_;
};

}  // namespace logtrip::follow
