#include "fingerprint.hpp"

#include <algorithm>

#include "core/hash.hpp"

namespace logtrip::source {
namespace {

constexpr std::size_t max_first_bytes = 4;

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
  const std::string_view start = head.bytes();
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

std::uint64_t prefix_size(Content& copy, Content& original) {
  const Window head{copy, window_size};
  if (head.bytes().empty() || Window{original, head.bytes().size()}.bytes() != head.bytes()) {
    return 0;
  }
  const std::uint64_t size = copy.size();
  const Window last{copy, size};
  return last.whole() && Window{original, size}.bytes() == last.bytes() ? size : 0;
}

}  // namespace logtrip::source
