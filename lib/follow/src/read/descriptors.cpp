#include "read/descriptors.hpp"

#include <algorithm>
#include <utility>

namespace logtrip::follow {

Content& Descriptors::open(Stream& stream) {
  if (stream.content) {
    by_use_.splice(by_use_.end(), by_use_, places_.at(&stream));
  } else {
    adopt(stream, std::make_unique<Content>(files_, stream.location, stream.file.id, stream.packed));
  }
  return *stream.content;
}

void Descriptors::adopt(Stream& stream, std::unique_ptr<Content> content) {
  close(stream);
  while (!has_room() && (close_one(Phase::live) || close_one(Phase::draining))) {
  }
  stream.content = std::move(content);
  places_[&stream] = by_use_.insert(by_use_.end(), &stream);
}

std::unique_ptr<Content> Descriptors::take(Stream& stream) {
  if (stream.content) {
    by_use_.erase(places_.extract(&stream).mapped());
  }
  return std::move(stream.content);
}

bool Descriptors::close_one(Phase phase) {
  const auto found = std::find_if(by_use_.begin(), by_use_.end(), [&](const Stream* stream) {
    if (stream->phase != phase || stream->location.empty()) {
      return false;
    }
    // It may have been moved or deleted since the last poll.
    const os::Outcome<os::FileInfo> info = files_.inspect(stream->location);
    return info && info.value.id == stream->file.id;
  });
  if (found == by_use_.end()) {
    return false;
  }
  close(**found);
  return true;
}

}  // namespace logtrip::follow
