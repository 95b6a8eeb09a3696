// The last few records of a file, for the context before a hit. It is a ring, so that a record costs one copy.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "decode/record.hpp"

namespace logtrip::engine {

class EarlierRecords {
 public:
  // `most` is at least 1, and at most rules::max_context_lines.
  void add(decode::Position start, std::string_view text, std::size_t most) {
    if (records_.size() < most) {
      keep_last(most);
      records_.push_back({start, std::string{text}});
      return;
    }
    records_[oldest_].start = start;
    records_[oldest_].text = text;
    oldest_ = oldest_ + 1 == records_.size() ? 0 : oldest_ + 1;
  }

  void keep_last(std::size_t count) {
    std::rotate(records_.begin(), records_.begin() + static_cast<std::ptrdiff_t>(oldest_), records_.end());
    records_.erase(records_.begin(), records_.end() - static_cast<std::ptrdiff_t>(std::min(count, records_.size())));
    oldest_ = 0;
  }

  [[nodiscard]] std::size_t size() const { return records_.size(); }
  // 1 is the last.
  [[nodiscard]] std::string_view text_from_end(std::size_t back) const {
    return records_[(oldest_ + records_.size() - back) % records_.size()].text;
  }

  // Of `position` and the records' starts.
  [[nodiscard]] decode::Position earliest(decode::Position position) const {
    for (const Kept& record : records_) {
      position = decode::earlier(position, record.start);
    }
    return position;
  }

 private:
  struct Kept {
    decode::Position start;
    std::string text;
  };

  std::vector<Kept> records_;
  std::size_t oldest_ = 0;
};

}  // namespace logtrip::engine
