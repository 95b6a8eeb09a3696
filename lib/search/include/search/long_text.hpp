// Finds literals in a text of any length, in bounded memory, and keeps a little of the text around them.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "core/size.hpp"
#include "search/term_set.hpp"

namespace logtrip::search {

struct Excerpt {
  std::uint64_t offset = 0;
  std::string text;
};

// Searches a sliding window rather than a match::Stream, because folding and excerpts both need the bytes themselves.
class LongText {
 public:
  static constexpr std::size_t excerpt_reach = 16 * kibibyte;  // to each side of an occurrence
  static constexpr std::size_t max_excerpts = 64;

  explicit LongText(std::shared_ptr<const TermSet> terms) : terms_(std::move(terms)) {}

  void append(std::string_view piece);

  // Searches to the last byte, as if the text ended here.
  void finish();

  // Goes on with other terms. What was found stays found if they include it.
  void rebind(std::shared_ptr<const TermSet> terms);

  [[nodiscard]] const Findings& findings() const { return findings_; }

  // The text around a term's first occurrence, or null past max_excerpts.
  [[nodiscard]] const Excerpt* excerpt_at(std::uint64_t offset) const;

 private:
  void search_up_to(std::uint64_t limit);

  std::shared_ptr<const TermSet> terms_;
  std::string window_;
  std::uint64_t window_offset_ = 0;
  std::uint64_t searched_ = 0;  // occurrences that end here or earlier are in findings_
  Findings findings_;
  std::vector<Excerpt> excerpts_;
};

}  // namespace logtrip::search
