// Finds the key=value pairs of a text. Words that are no such pair are passed over.
#pragma once

#include <cstddef>
#include <string_view>

#include "core/text.hpp"

namespace logtrip::parse {

// auditd puts 0x1D before the pairs that it adds to the kernel's.
[[nodiscard]] constexpr bool is_pair_separator(char byte) {
  return byte == ' ' || byte == '\t' || byte == '\n' || byte == '\x1d';
}

[[nodiscard]] constexpr bool is_pair_key_byte(char byte) {
  return is_word_byte(byte) || byte == '.' || byte == '-' || byte == '@' || byte == '/';
}

struct Pair {
  std::string_view key;
  std::string_view value;  // as it is written, less its quotes
  bool is_quoted = false;
  bool has_escapes = false;
};

class PairScanner {
 public:
  enum class Dialect {
    plain,  // until the text shows itself to be an audit line
    audit,  // no escapes, keys such as a1[0], and further pairs inside msg='...'
  };

  explicit PairScanner(std::string_view text, Dialect dialect = Dialect::plain) : text_(text), dialect_(dialect) {}

  // False at the end.
  bool next(Pair& pair);

 private:
  std::string_view take(std::size_t size);
  std::string_view take_bare();
  std::string_view take_key();
  void take_value(Pair& pair);
  void take_double_quoted(Pair& pair);
  bool take_single_quoted(Pair& pair);
  bool take_object(Pair& pair);
  bool enter_audit_message();

  std::string_view text_;
  std::string_view previous_key_;
  std::string_view behind_message_;  // what follows the msg='...' that text_ is in
  Dialect dialect_;
  // A search that ran to the end in vain is not made again, which keeps the time linear.
  bool quotes_close_ = true;
  bool objects_close_ = true;
};

}  // namespace logtrip::parse
