#include "pattern_store.hpp"

#include <algorithm>
#include <stdexcept>

namespace logtrip::match::detail {

PatternStore::PatternStore(std::span<const Pattern> patterns) {
  std::size_t total = 0;
  for (const Pattern& pattern : patterns) {
    if (pattern.bytes.empty()) {
      throw std::invalid_argument("a pattern is empty");
    }
    total += pattern.bytes.size();
  }
  if (total > max_total_pattern_size) {
    throw std::invalid_argument("the patterns together are longer than 256 MiB");
  }
  entries_.reserve(patterns.size());
  bytes_.reserve(total);
  failure_.resize(total);

  for (const Pattern& pattern : patterns) {
    const std::size_t offset = bytes_.size();
    for (const char byte : pattern.bytes) {
      bytes_.push_back(pattern.ignore_case ? to_lower(byte) : byte);
      used_[as_byte(byte)] = true;
      if (pattern.ignore_case && is_letter(byte)) {
        used_[as_byte(byte) ^ case_bit] = true;
      }
    }
    fill_failure_table(std::string_view(bytes_).substr(offset),
                       std::span(failure_).subspan(offset, pattern.bytes.size()));
    entries_.push_back({.offset = static_cast<std::uint32_t>(offset),
                        .size = static_cast<std::uint32_t>(pattern.bytes.size()),
                        .ignore_case = pattern.ignore_case,
                        .whole_word = pattern.whole_word,
                        .spans_lines = pattern.bytes.find('\n') != std::string_view::npos});
    longest_ = std::max(longest_, pattern.bytes.size());
    has_whole_words_ = has_whole_words_ || pattern.whole_word;
  }
}

}  // namespace logtrip::match::detail
