// Every kind of live input, as one.
#pragma once

#include <algorithm>
#include <array>
#include <functional>

#include "file_feed.hpp"
#include "journal_feed.hpp"
#include "pipe_feed.hpp"

namespace logtrip::engine {

class Feeds {
 public:
  Feeds(Pipeline& pipeline, os::FileSystem& file_system, const os::Clock& clock, FileFeedOptions options)
      : files_(pipeline, file_system, clock, std::move(options)), journals_(pipeline, clock), pipe_(pipeline, clock) {}

  // Throws Error for a damaged value.
  void restore(std::string_view key, std::string_view value) {
    journals_.restore(key, value);
    files_.restore(key, value);
  }

  template <typename Method, typename... Arguments>
  void each(Method method, Arguments&... arguments) const {
    for (Feed* feed : all_) {
      std::invoke(method, *feed, arguments...);
    }
  }
  [[nodiscard]] bool any(bool (Feed::*test)() const) const {
    return std::any_of(all_.begin(), all_.end(), std::mem_fn(test));
  }

  [[nodiscard]] bool has_pipe_ended() const { return pipe_.has_ended(); }

 private:
  FileFeed files_;
  JournalFeed journals_;
  PipeFeed pipe_;
  std::array<Feed*, 3> all_{&files_, &journals_, &pipe_};
};

}  // namespace logtrip::engine
