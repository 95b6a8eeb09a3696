// The classic single-pattern searches that logtrip does not use. Each says whether a line holds its pattern.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

namespace logtrip::bench {

// Tries every alignment: O(nm).
class BruteForce {
 public:
  explicit BruteForce(std::string_view pattern) : pattern_(pattern) {}

  [[nodiscard]] bool occurs_in(std::string_view line) const {
    for (std::size_t at = 0; at + pattern_.size() <= line.size(); ++at) {
      std::size_t same = 0;
      while (same < pattern_.size() && line[at + same] == pattern_[same]) {
        ++same;
      }
      if (same == pattern_.size()) {
        return true;
      }
    }
    return false;
  }

 private:
  std::string_view pattern_;
};

// Compares bytes only where a rolling hash (modulo 2^64) agrees: O(n) expected, O(nm) at worst.
class RabinKarp {
 public:
  explicit RabinKarp(std::string_view pattern) : pattern_(pattern) {
    for (const char byte : pattern) {
      hash_ = hash_ * base + value(byte);
      leaving_weight_ *= base;
    }
  }

  [[nodiscard]] bool occurs_in(std::string_view line) const {
    const std::size_t size = pattern_.size();
    std::uint64_t hash = 0;
    for (std::size_t end = 1; end <= line.size(); ++end) {
      hash = hash * base + value(line[end - 1]);
      if (end > size) {
        hash -= leaving_weight_ * value(line[end - 1 - size]);
      }
      if (hash == hash_ && end >= size && line.substr(end - size, size) == pattern_) {
        return true;
      }
    }
    return false;
  }

 private:
  static constexpr std::uint64_t base = 257;
  static std::uint64_t value(char byte) { return static_cast<unsigned char>(byte); }

  std::string_view pattern_;
  std::uint64_t hash_ = 0;
  std::uint64_t leaving_weight_ = 1;
};

// Compares from the right and skips ahead: under one comparison a byte on ordinary text.
class BoyerMoore {
 public:
  explicit BoyerMoore(std::string_view pattern) : searcher_(pattern.begin(), pattern.end()) {}

  [[nodiscard]] bool occurs_in(std::string_view line) const {
    return searcher_(line.begin(), line.end()).first != line.end();
  }

 private:
  std::boyer_moore_searcher<std::string_view::const_iterator> searcher_;
};

// Finds how much of the pattern starts at each position, reusing the match that reaches furthest: O(n + m).
class ZAlgorithm {
 public:
  explicit ZAlgorithm(std::string_view pattern) : pattern_(pattern), z_(pattern.size(), pattern.size()) {
    Box box;
    for (std::size_t at = 1; at < pattern.size(); ++at) {
      z_[at] = prefix_at(pattern, at, box);
    }
  }

  [[nodiscard]] bool occurs_in(std::string_view line) const {
    Box box;
    for (std::size_t at = 0; at + pattern_.size() <= line.size(); ++at) {
      if (prefix_at(line, at, box) == pattern_.size()) {
        return true;
      }
    }
    return false;
  }

 private:
  // text[begin, end) is a prefix of the pattern.
  struct Box {
    std::size_t begin = 0;
    std::size_t end = 0;
  };

  std::size_t prefix_at(std::string_view text, std::size_t at, Box& box) const {
    std::size_t size = at < box.end ? std::min(z_[at - box.begin], box.end - at) : 0;
    while (size < pattern_.size() && at + size < text.size() && text[at + size] == pattern_[size]) {
      ++size;
    }
    if (at + size > box.end) {
      box = {at, at + size};
    }
    return size;
  }

  std::string_view pattern_;
  std::vector<std::size_t> z_;
};

}  // namespace logtrip::bench
