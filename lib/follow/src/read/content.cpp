#include "read/content.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include "core/size.hpp"
#include "discover/paths.hpp"
#include "read/padding.hpp"

namespace logtrip::follow {
namespace {

constexpr std::size_t skip_buffer_size = 64 * kibibyte;
constexpr std::size_t first_look_at_end = 256;
constexpr std::uint64_t min_hole = mebibyte;

}  // namespace

Content::Content(os::FileSystem& files, std::string path, const os::FileId& expected, bool unpack)
    : files_(files), path_(std::move(path)) {
  os::Outcome<os::Descriptor> opened = files_.open(path_);
  if (!opened) {
    throw Fault{path_, means_absent(opened.error) ? overtaken : opened.error};
  }
  file_ = std::move(opened.value);
  const os::FileInfo info = or_fault(inspect(), path_);
  if (info.id != expected || info.kind != os::FileKind::regular) {
    throw Fault{path_, overtaken};
  }
  if (unpack) {
    std::array<char, max_magic_size> magic{};
    packing_ = packing_of({magic.data(), read_at(0, magic)}).value_or(Packing::none);
  }
}

std::size_t Content::read_at(std::uint64_t offset, std::span<char> buffer) {
  if (!packed()) {
    return or_fault(files_.read_at(file_.get(), offset, buffer), path_);
  }
  if (!decompressor_ || offset + history_.size() < position_) {
    rewind();
  }
  skip_to(offset);
  if (position_ < offset) {
    return 0;
  }
  std::size_t filled = history_.copy(buffer.data(), buffer.size(), history_.size() - (position_ - offset));
  while (filled < buffer.size()) {
    const std::size_t size = unpack(buffer.subspan(filled));
    if (size == 0) {
      break;
    }
    filled += size;
  }
  return filled;
}

std::uint64_t Content::size() {
  if (packed()) {
    if (!decompressor_) {
      rewind();
    }
    skip_to(std::numeric_limits<std::uint64_t>::max());
  }
  const std::uint64_t with_padding = packed() ? position_ : or_fault(inspect(), path_).size;
  const std::uint64_t end = packed() ? text_end_ : end_of_text(with_padding);
  if (end == with_padding || end % 2 == 0) {
    return end;
  }
  std::array<char, 4> first_bytes{};
  return end + (has_wide_characters({first_bytes.data(), read_at(0, first_bytes)}) ? 1 : 0);
}

bool Content::is_longer_than(std::uint64_t length) {
  char next = 0;
  return read_at(length, {&next, 1}) == 1 && (next != '\0' || size() > length);
}

// Where the hole at the file's end begins, if the file system can tell.
std::uint64_t Content::end_of_extents(std::uint64_t stored_size) {
  std::uint64_t low = 0;
  std::uint64_t high = stored_size;
  while (low + skip_buffer_size < high) {
    const std::uint64_t middle = low + (high - low) / 2;
    (files_.next_data(file_.get(), middle).error == ENXIO ? high : low) = middle;
  }
  return high;
}

std::uint64_t Content::end_of_text(std::uint64_t stored_size) {
  std::array<char, skip_buffer_size> block;
  std::uint64_t end = stored_size;
  for (bool is_first = true; end > 0; is_first = false) {
    const std::size_t size = std::min<std::uint64_t>(end, is_first ? first_look_at_end : block.size());
    end -= size;
    if (read_at(end, std::span{block}.first(size)) < size) {
      throw Fault{path_, overtaken};
    }
    if (const std::size_t text = size_without_nuls({block.data(), size}); text > 0) {
      return end + text;
    }
    end = is_first ? end_of_extents(end) : end;
  }
  return 0;
}

std::uint64_t Content::leading_hole() {
  const os::Outcome<std::uint64_t> data = files_.next_data(file_.get(), 0);
  return data && data.value >= min_hole ? data.value : 0;
}

void Content::rewind() {
  stored_offset_ = 0;
  position_ = 0;
  text_end_ = 0;
  history_.clear();
  damage_.reset();
  decompressor_ = std::make_unique<Decompressor>(packing_, path_, [this](std::span<char> buffer) {
    const std::size_t size = or_fault(files_.read_at(file_.get(), stored_offset_, buffer), path_);
    stored_offset_ += size;
    return size;
  });
}

std::size_t Content::unpack(std::span<char> buffer) {
  std::size_t size = 0;
  try {
    size = decompressor_->read(buffer);
  } catch (const BadArchive& fault) {
    damage_ = fault.what();
  }
  if (const std::size_t text = size_without_nuls({buffer.data(), size}); text > 0) {
    text_end_ = position_ + text;
  }
  position_ += size;
  const std::size_t kept = std::min(size, max_history);
  history_.append(buffer.data() + (size - kept), kept);
  history_.erase(0, history_.size() - std::min(history_.size(), max_history));
  return size;
}

void Content::skip_to(std::uint64_t offset) {
  std::array<char, skip_buffer_size> waste;
  while (position_ < offset) {
    if (unpack(std::span{waste}.first(std::min<std::uint64_t>(waste.size(), offset - position_))) == 0) {
      return;
    }
  }
}

}  // namespace logtrip::follow
