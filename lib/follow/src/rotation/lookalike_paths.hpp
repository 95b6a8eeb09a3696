// Tells whether a file that appears under a name of its own is only a copy of one that is followed.
//
// Programs may well log the same text, so equal content is not enough. The name must say so too, or the original must
// be truncated right afterwards.
#pragma once

#include <cstdint>
#include <string>
#include <unordered_map>
#include <vector>

#include "follower_context.hpp"

namespace logtrip::follow {

enum class Likeness {
  none,
  undecided,  // ask again soon
  copy,       // for as long as it keeps its size
};

// Lasts for one poll. All of it throws Fault.
class LookalikePaths {
 public:
  LookalikePaths(FollowerContext& context, FollowedSource& source) : context_(context), source_(source) {}

  [[nodiscard]] Likeness judge(const std::string& path, const os::FileInfo& info);

  // For a new file at a log's own path, which may be where another log's rotations go.
  [[nodiscard]] bool must_wait(const std::string& path, const os::FileInfo& info);

  // How much of the file was read as part of a log that has just been truncated.
  [[nodiscard]] std::uint64_t take_part_read(const std::string& path, const os::FileInfo& info);

 private:
  struct Namesake {
    Stream* stream = nullptr;  // the live one
    bool says_copy = false;
    bool says_rotation = false;
  };

  [[nodiscard]] Namesake namesake_of(const std::string& path) const;
  [[nodiscard]] std::vector<StreamId> starting_like(Content& content);
  [[nodiscard]] bool is_fresh(const os::FileInfo& info, const Namesake& namesake) const;
  [[nodiscard]] Likeness compare(Content& content, const os::FileInfo& info, Stream& stream, const Namesake& namesake);

  FollowerContext& context_;
  FollowedSource& source_;
  bool indexed_ = false;
  std::unordered_map<std::uint64_t, std::vector<StreamId>> by_head_;
};

// Keeps what take_part_read() needs of a stream that is truncated.
void note_truncation(const Stream& stream, SteadyTime now);

}  // namespace logtrip::follow
