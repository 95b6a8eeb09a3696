#include "decode/text_buffer.hpp"

#include <algorithm>

namespace logtrip::decode {

std::string_view TextBuffer::append(std::string_view piece) {
  const std::size_t fitting = std::min(piece.size(), max_record_size - text_.size());
  text_ += piece.substr(0, fitting);
  piece.remove_prefix(fitting);
  if (!piece.empty()) {
    if (!overflow_) {
      overflow_ = std::make_unique<search::LongText>(terms_);
      overflow_->append(text_);
    }
    overflow_->append(piece);
  }
  return piece;
}

const search::LongText* TextBuffer::overflow() {
  if (!overflow_) {
    return nullptr;
  }
  // A copy, since more text may follow and undo a whole word at the very end.
  finished_copy_ = std::make_unique<search::LongText>(*overflow_);
  finished_copy_->finish();
  return finished_copy_.get();
}

void TextBuffer::clear() {
  // Thousands of idle files must not each hold on to the room of their longest line.
  if (text_.capacity() > 4 * kibibyte) {
    std::string{}.swap(text_);
  }
  text_.clear();
  overflow_.reset();
  finished_copy_.reset();
}

void TextBuffer::rebind(std::shared_ptr<const search::TermSet> terms) {
  terms_ = std::move(terms);
  if (overflow_) {
    overflow_->rebind(terms_);
  }
}

}  // namespace logtrip::decode
