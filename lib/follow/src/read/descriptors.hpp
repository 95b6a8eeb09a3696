// Keeps streams' files open, up to a limit.
#pragma once

#include <cstddef>
#include <list>
#include <memory>
#include <unordered_map>

#include "store/model.hpp"

namespace logtrip::follow {

// Past the limit, the least recently used live file is closed; failing that, a rotated one that still has a name. A
// file with no name could never be opened again, so it is kept even if that exceeds the limit: see
// StreamTable::make_room().
class Descriptors {
 public:
  Descriptors(os::FileSystem& files, std::size_t limit) : files_(files), limit_(limit) {}

  // Opens the file at the stream's location, unless it is open. Throws Fault.
  Content& open(Stream& stream);

  void adopt(Stream& stream, std::unique_ptr<Content> content);
  void close(Stream& stream) { static_cast<void>(take(stream)); }
  [[nodiscard]] std::unique_ptr<Content> take(Stream& stream);

  [[nodiscard]] std::size_t limit() const { return limit_; }
  [[nodiscard]] bool has_room() const { return by_use_.size() < limit_; }

 private:
  bool close_one(Phase phase);

  os::FileSystem& files_;
  std::size_t limit_;
  std::list<Stream*> by_use_;  // least recent first
  std::unordered_map<const Stream*, std::list<Stream*>::iterator> places_;
};

}  // namespace logtrip::follow
