// Collects a line that arrives in pieces. Past max_record_size it keeps no more text, only the literals found in it.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "decode/record.hpp"
#include "search/long_text.hpp"

namespace logtrip::decode {

class TextBuffer {
 public:
  explicit TextBuffer(std::shared_ptr<const search::TermSet> terms = {}) : terms_(std::move(terms)) {}

  // Returns the part that did not fit.
  std::string_view append(std::string_view piece);

  [[nodiscard]] std::string_view text() const { return text_; }
  [[nodiscard]] bool overflowed() const { return overflow_ != nullptr; }

  // The findings in everything so far, or null if it all fits. They last until the next call or change.
  [[nodiscard]] const search::LongText* overflow();

  void clear();
  void rebind(std::shared_ptr<const search::TermSet> terms);

 private:
  std::shared_ptr<const search::TermSet> terms_;
  std::string text_;
  std::unique_ptr<search::LongText> overflow_;
  std::unique_ptr<search::LongText> finished_copy_;
};

}  // namespace logtrip::decode
