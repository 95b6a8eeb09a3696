#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "ascii.hpp"
#include "logtrip/match/kmp.hpp"
#include "logtrip/match/pattern_set.hpp"

namespace logtrip::match::detail {

// All patterns and their failure tables in two flat arrays. Case-insensitive ones are lower-cased.
class PatternStore {
 public:
  struct Entry {
    std::uint32_t offset;
    std::uint32_t size;
    bool ignore_case;
    bool whole_word;
    bool spans_lines;
  };

  explicit PatternStore(std::span<const Pattern> patterns);

  [[nodiscard]] PatternId size() const { return static_cast<PatternId>(entries_.size()); }
  [[nodiscard]] std::size_t longest() const { return longest_; }
  [[nodiscard]] bool has_whole_words() const { return has_whole_words_; }
  [[nodiscard]] const Entry& operator[](PatternId id) const { return entries_[id]; }

  // No occurrence can reach across a byte that no pattern holds.
  [[nodiscard]] bool uses(char byte) const { return used_[as_byte(byte)]; }

  [[nodiscard]] std::string_view bytes(PatternId id) const {
    return {bytes_.data() + entries_[id].offset, entries_[id].size};
  }

  [[nodiscard]] KmpAutomaton automaton(PatternId id) const {
    return {bytes(id), {failure_.data() + entries_[id].offset, entries_[id].size}};
  }

 private:
  std::vector<Entry> entries_;
  std::string bytes_;
  std::vector<BorderLength> failure_;
  std::array<bool, 256> used_{};
  std::size_t longest_ = 0;
  bool has_whole_words_ = false;
};

}  // namespace logtrip::match::detail
