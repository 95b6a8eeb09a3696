#include "read/padding.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "core/size.hpp"

namespace logtrip::follow {
namespace {

// Most of a read at the edge of the padding is wasted.
constexpr std::size_t max_read_at_padding = 64 * kibibyte;

// A search goes through all the padding, so the next waits in proportion: a second for 16 MB.
constexpr std::uint64_t searched_bytes_per_microsecond = 16;

}  // namespace

std::size_t size_without_nuls(std::string_view bytes) {
  static constexpr std::array<char, 256> nuls{};
  while (bytes.ends_with(std::string_view{nuls.data(), nuls.size()})) {
    bytes.remove_suffix(nuls.size());
  }
  return bytes.find_last_not_of('\0') + 1;
}

bool has_wide_characters(std::string_view first_bytes) {
  const auto is_nul = [&](std::size_t at) { return first_bytes[at] == '\0'; };
  return first_bytes.starts_with("\xFF\xFE") || first_bytes.starts_with("\xFE\xFF") ||
         (first_bytes.size() >= 4 && is_nul(0) != is_nul(1) && is_nul(0) == is_nul(2) && is_nul(1) == is_nul(3));
}

Piece Padding::read(Content& content, const os::FileInfo& file, std::string_view first_bytes, std::uint64_t offset,
                    std::span<char> buffer, SteadyTime now) {
  const bool was_next = is_next_;
  if (was_next) {
    buffer = buffer.first(std::min(buffer.size(), max_read_at_padding));
  }
  const std::string_view bytes{buffer.data(), content.read_at(offset, buffer)};
  const bool is_short = bytes.size() < buffer.size();

  std::size_t size = std::max<std::uint64_t>(text_end_, offset + size_without_nuls(bytes)) - offset;
  if (size < bytes.size() && (offset + size) % 2 == 1 &&
      has_wide_characters(std::string{first_bytes}.append(bytes.substr(0, 4)))) {
    ++size;
  }
  size = std::min(size, bytes.size());
  is_next_ = size < bytes.size();

  if (is_short) {
    searched_ = file;
  } else if (size == 0 && is_search_due(file, now)) {
    text_end_ = content.size();
    searched_ = file;
    next_search_ = now + Duration{(file.size - std::min(file.size, text_end_)) / searched_bytes_per_microsecond};
    if (text_end_ > offset) {
      return read(content, file, first_bytes, offset, buffer, now);
    }
  }
  // A write can overtake a read, which then has NULs where there is text by now.
  if ((was_next || is_next_) && bytes.substr(0, size).find('\0') != std::string_view::npos) {
    size = content.read_at(offset, buffer.first(size));
  }
  return {.size = size, .is_last = is_short || size == 0};
}

}  // namespace logtrip::follow
