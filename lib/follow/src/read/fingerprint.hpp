// Knows content again without keeping it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "core/size.hpp"
#include "read/content.hpp"

namespace logtrip::follow {

inline constexpr std::size_t window_size = 1024;

// Up to window_size bytes that end at some offset. Throws Fault.
class Window {
 public:
  Window(Content& content, std::uint64_t end);

  // False if the content ends before `end`.
  [[nodiscard]] bool whole() const { return whole_; }
  [[nodiscard]] std::string_view bytes() const { return {bytes_.data(), size_}; }

 private:
  std::array<char, window_size> bytes_;
  std::size_t size_ = 0;
  bool whole_ = false;
};

// Describes the first `length` bytes of some content by hashes of their start and of their end. The end tells a file
// that was appended to from one that was written anew with the same banner.
struct Fingerprint {
  // The start is hashed at several lengths, so that a copy shorter than the longest can still be compared.
  static constexpr std::array<std::size_t, 4> head_sizes = {16, 64, 256, window_size};

  std::uint64_t length = 0;
  std::string first_bytes;                               // up to 4, for a byte order mark
  std::array<std::uint64_t, head_sizes.size()> heads{};  // each of min(its size, length) bytes
  std::uint64_t tail = 0;                                // of the window that ends at `length`

  // Of the first `length` bytes, which must be there.
  [[nodiscard]] static Fingerprint of(Content& content, std::uint64_t length);

  // `last` is the window that ends at `length`, and `more` is what follows it.
  void extend(std::string_view last, std::string_view more);

  [[nodiscard]] bool ends_with(const Window& last) const;

  // Whether the content starts alike, as far as both go.
  [[nodiscard]] bool starts_like(Content& content) const;

  [[nodiscard]] bool matches(Content& content) const;

  // A short fingerprint may cover only a banner, which says little about the file that it came from.
  [[nodiscard]] bool is_strong() const { return length >= 4 * window_size; }
};

// A hash of all of a stretch of content, in whole windows. It shows a change that falls between a fingerprint's two
// windows, but only to one who reads all that again.
struct Digest {
  static constexpr std::uint64_t max_size = 16 * mebibyte;
  static constexpr std::uint64_t max_cheap_size = 64 * kibibyte;

  std::uint64_t begin = 0;
  std::uint64_t end = 0;
  std::uint64_t hash = 0;

  [[nodiscard]] static Digest empty_at(std::uint64_t offset) { return {.begin = offset, .end = offset}; }
  [[nodiscard]] static Digest of(Content& content, std::uint64_t begin, std::uint64_t end);

  // Takes in the bytes that were read at `offset`, and reads the part of a window that comes before them.
  void extend(Content& content, std::uint64_t offset, std::string_view bytes);

  [[nodiscard]] bool is_cheap() const { return end - begin <= max_cheap_size; }
  [[nodiscard]] bool matches(Content& content) const { return of(content, begin, end) == *this; }

  friend bool operator==(const Digest&, const Digest&) = default;
};

// The size of `copy` if `original` starts with it; otherwise 0. A large one is judged by its first and its last window.
// The copy may be growing, so nothing is known of it beyond that size.
[[nodiscard]] std::uint64_t prefix_size(Content& copy, Content& original);

[[nodiscard]] inline bool is_prefix(Content& copy, Content& original) { return prefix_size(copy, original) > 0; }

}  // namespace logtrip::follow
