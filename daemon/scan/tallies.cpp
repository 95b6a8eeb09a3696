#include "scan/tallies.hpp"

#include <algorithm>
#include <utility>

#include "core/utf8.hpp"

namespace logtrip::cli {

void TopKeys::add(NamedValues key) {
  for (auto& [name, value] : key) {
    if (value.size() > max_value_size) {
      value = std::string{utf8::truncate(value, max_value_size)};
      value.shrink_to_fit();
    }
  }
  if (counts_.size() < capacity || counts_.contains(key)) {
    ++counts_[std::move(key)];
    return;
  }
  // Each step down undoes an earlier addition, so this is constant time on average.
  exact_ = false;
  for (auto each = counts_.begin(); each != counts_.end();) {
    each = --each->second == 0 ? counts_.erase(each) : std::next(each);
  }
}

std::vector<TopKeys::Entry> TopKeys::top(std::size_t most) const {
  std::vector<Entry> entries;
  for (const auto& [key, count] : counts_) {
    entries.push_back({key, count});
  }
  std::stable_sort(entries.begin(), entries.end(),
                   [](const Entry& one, const Entry& two) { return one.count > two.count; });
  entries.resize(std::min(most, entries.size()));
  return entries;
}

void Timeline::add(TimePoint time) {
  ++buckets_[bucket_of(time)];
  while (buckets_.size() > max_buckets) {
    ++width_bits_;
    for (const auto& [start, count] : std::exchange(buckets_, {})) {
      buckets_[bucket_of(start)] += count;
    }
  }
}

TimePoint Timeline::bucket_of(TimePoint time) const {
  return TimePoint{Duration{time.time_since_epoch().count() >> width_bits_ << width_bits_}};
}

std::vector<std::uint64_t> Timeline::spread(TimePoint first, TimePoint last, std::size_t parts) const {
  const Duration part = (last - first) / static_cast<Duration::rep>(parts) + Duration{1};
  std::vector<std::uint64_t> counts(parts);
  for (const auto& [start, count] : buckets_) {
    counts.at(static_cast<std::size_t>((std::max(start, first) - first) / part)) += count;
  }
  return counts;
}

}  // namespace logtrip::cli
