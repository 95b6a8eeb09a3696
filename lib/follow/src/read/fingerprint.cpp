#include "read/fingerprint.hpp"

#include <algorithm>

#include "core/hash.hpp"
#include "read/padding.hpp"

namespace logtrip::follow {
namespace {

constexpr std::size_t max_first_bytes = 4;

constexpr std::uint64_t max_compared_whole = mebibyte;

void add_windows(Digest& digest, std::string_view bytes) {
  for (; bytes.size() >= window_size && digest.end - digest.begin < Digest::max_size;
       bytes.remove_prefix(window_size)) {
    // Seeding the window's own hash would take as long again.
    const std::uint64_t window = hash_bytes(bytes.substr(0, window_size));
    digest.hash = hash_bytes({reinterpret_cast<const char*>(&window), sizeof window}, digest.hash);
    digest.end += window_size;
  }
}

// The start of a content that may be shorter than a window, and padded.
std::string_view unpadded(const Window& head) {
  const std::size_t size = size_without_nuls(head.bytes());
  return size == 0 || has_wide_characters(head.bytes()) ? head.bytes() : head.bytes().substr(0, size);
}

void set_start(Fingerprint& print, std::string_view start) {
  print.first_bytes = start.substr(0, max_first_bytes);
  for (std::size_t i = 0; i < print.heads.size(); ++i) {
    print.heads[i] = hash_bytes(start.substr(0, Fingerprint::head_sizes[i]));
  }
}

}  // namespace

Window::Window(Content& content, std::uint64_t end) {
  const std::size_t wanted = std::min<std::uint64_t>(end, window_size);
  size_ = content.read_at(end - wanted, std::span{bytes_}.first(wanted));
  whole_ = size_ == wanted;
}

Fingerprint Fingerprint::of(Content& content, std::uint64_t length) {
  const std::uint64_t head_end = std::min<std::uint64_t>(length, window_size);
  const Window head{content, head_end};
  const Window last{content, length};
  // The second look at the start shows that both windows come from one life of the file.
  if (!head.whole() || !last.whole() || (!content.packed() && Window{content, head_end}.bytes() != head.bytes())) {
    throw Fault{.error = overtaken};
  }
  Fingerprint print{.length = length, .tail = hash_bytes(last.bytes())};
  set_start(print, head.bytes());
  return print;
}

void Fingerprint::extend(std::string_view last, std::string_view more) {
  if (length < window_size) {
    set_start(*this, std::string{last}.append(more.substr(0, window_size)));
  }
  length += more.size();
  if (more.size() >= window_size) {
    tail = hash_bytes(more.substr(more.size() - window_size));
  } else {
    last.remove_prefix(last.size() - std::min(last.size(), window_size - more.size()));
    tail = hash_bytes(std::string{last}.append(more));
  }
}

bool Fingerprint::ends_with(const Window& last) const {
  return length == 0 || (last.whole() && hash_bytes(last.bytes()) == tail);
}

bool Fingerprint::starts_like(Content& content) const {
  const Window head{content, std::min<std::uint64_t>(length, window_size)};
  const std::string_view start = unpadded(head);
  for (std::size_t i = heads.size(); i-- > 0;) {
    const std::size_t size = std::min<std::uint64_t>(length, head_sizes[i]);
    if (size <= start.size()) {
      return size == 0 || hash_bytes(start.substr(0, size)) == heads[i];
    }
  }
  return !start.empty() && std::string_view{first_bytes}.starts_with(start.substr(0, max_first_bytes));
}

bool Fingerprint::matches(Content& content) const {
  return (length <= window_size || starts_like(content)) && ends_with(Window{content, length});
}

Digest Digest::of(Content& content, std::uint64_t begin, std::uint64_t end) {
  Digest digest = empty_at(begin);
  std::array<char, max_cheap_size> block;
  for (std::uint64_t at = begin; at == digest.end && at + window_size <= end; at += block.size()) {
    const std::span<char> room = std::span{block}.first(std::min<std::uint64_t>(block.size(), end - at));
    add_windows(digest, {room.data(), content.read_at(at, room)});
  }
  return digest;
}

void Digest::extend(Content& content, std::uint64_t offset, std::string_view bytes) {
  if (end - begin >= max_size || offset >= end + window_size || offset + bytes.size() < end + window_size) {
    return;
  }
  if (end < offset) {
    add_windows(*this, Window{content, end + window_size}.bytes());
  }
  if (end >= offset) {
    add_windows(*this, bytes.substr(end - offset));
  }
}

std::uint64_t prefix_size(Content& copy, Content& original) {
  const Window head{copy, window_size};
  const std::string_view start = unpadded(head);
  if (start.empty() || Window{original, start.size()}.bytes() != start) {
    return 0;
  }
  const std::uint64_t size = copy.size();
  const Window last{copy, size};
  if (!last.whole() || Window{original, size}.bytes() != last.bytes()) {
    return 0;
  }
  const bool has_middle = size > 2 * window_size && size <= max_compared_whole;
  return !has_middle || Digest::of(copy, 0, size).matches(original) ? size : 0;
}

}  // namespace logtrip::follow
