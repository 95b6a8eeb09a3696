// Tells whether a file that appears under a name of its own is only a copy of one that is followed.
#pragma once

#include <cstdint>
#include <string>
#include <unordered_map>
#include <vector>

#include "surroundings.hpp"

namespace logtrip::source {

// Lasts for one survey. Two programs may well log the same few lines, so a file under an unrelated name counts as a
// copy only from window_size bytes up.
class Originals {
 public:
  Originals(Surroundings& around, const FollowedSource& source) : around_(around), source_(source) {}

  // True also for an empty file whose name extends a log's, as a copy starts out. Throws Fault.
  [[nodiscard]] bool may_be_copied_to(const std::string& path, const os::FileInfo& info);

 private:
  [[nodiscard]] const Log* namesake_of(const std::string& path) const;
  [[nodiscard]] std::vector<StreamId> starting_like(Content& content);
  [[nodiscard]] bool is_copy_of(Content& content, const Stream& stream);

  Surroundings& around_;
  const FollowedSource& source_;
  bool indexed_ = false;
  std::unordered_map<std::uint64_t, std::vector<StreamId>> by_head_;
};

}  // namespace logtrip::source
