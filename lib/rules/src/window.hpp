// One key's matches towards a threshold: an exact sliding window.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/saved.hpp"
#include "rules/hit.hpp"
#include "spec/rule.hpp"

namespace logtrip::rules {

// Holds fewer than twice the threshold's count of marks.
class Window {
 public:
  // Returns how many matches, or distinct values, now lie within the threshold's time of the newest.
  std::uint64_t add(const spec::Threshold& threshold, TimePoint time, const Hit& hit);
  // After add(). Keeps the latest few of those that lie in the window.
  void add_sample(const spec::Threshold& threshold, TimePoint time, std::string text, std::size_t most);
  // Oldest first.
  [[nodiscard]] std::vector<std::string> samples() const;

  void pack(Packer& packer) const;
  [[nodiscard]] static Window unpack(Unpacker& unpacker);

 private:
  struct Mark {
    TimePoint time;
    std::uint64_t repeats = 1;
    std::uint64_t value = 0;
  };

  struct Sample {
    TimePoint time;
    std::string text;
  };

  void drop_older_than(TimePoint limit);

  std::vector<Mark> marks_;  // by time
  std::size_t first_ = 0;    // those before it have slid out
  std::uint64_t count_ = 0;
  std::vector<Sample> samples_;  // by time
};

}  // namespace logtrip::rules
