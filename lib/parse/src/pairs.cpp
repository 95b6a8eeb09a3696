#include "pairs.hpp"

#include <utility>

#include "json_bounds.hpp"
#include "scan.hpp"

namespace logtrip::parse {

std::string_view PairScanner::take(std::size_t size) {
  const std::string_view taken = text_.substr(0, size);
  text_.remove_prefix(taken.size());
  return taken;
}

std::string_view PairScanner::take_bare() {
  std::size_t size = 0;
  while (size < text_.size() && !is_pair_separator(text_[size])) {
    ++size;
  }
  return take(size);
}

std::string_view PairScanner::take_key() {
  const auto is_index = [&](char byte) { return dialect_ == Dialect::audit && (byte == '[' || byte == ']'); };
  std::size_t size = 0;
  while (size < text_.size() && (is_pair_key_byte(text_[size]) || is_index(text_[size]))) {
    ++size;
  }
  return take(size);
}

void PairScanner::take_double_quoted(Pair& pair) {
  const std::size_t end = dialect_ == Dialect::audit ? text_.find('"', 1) : closing_quote(text_, 1);
  pair.value = take(end).substr(1);
  pair.is_quoted = true;
  pair.has_escapes = dialect_ == Dialect::plain && pair.value.find('\\') != nowhere;
  take(text_.starts_with("\",") ? 2 : 1);
}

// An apostrophe inside a word closes nothing. Nor does a quote of a later value, or a stranger's lone quote would hide
// the pairs up to it.
bool PairScanner::take_single_quoted(Pair& pair) {
  const auto ends_value = [](char byte) {
    return is_pair_separator(byte) || std::string_view{",;:.)]}"}.find(byte) != nowhere;
  };
  bool in_double_quotes = false;
  for (std::size_t at = 1; quotes_close_ && at < text_.size(); ++at) {
    in_double_quotes = text_[at] == '"' ? !in_double_quotes && text_[at - 1] == '=' : in_double_quotes;
    if (text_[at] != '\'' || is_behind_backslash(text_, at)) {
      continue;
    }
    const bool is_last = at + 1 == text_.size();
    if (!in_double_quotes && (is_last || ends_value(text_[at + 1]))) {
      pair.value = take(at).substr(1);
      pair.is_quoted = true;
      take(text_.starts_with("',") ? 2 : 1);
      return true;
    }
    if (in_double_quotes || text_[at - 1] == '=' || !is_word_byte(text_[at + 1])) {
      return false;
    }
  }
  quotes_close_ = false;
  return false;
}

bool PairScanner::take_object(Pair& pair) {
  const std::size_t size = objects_close_ ? leading_object_size(text_) : nowhere;
  objects_close_ = size != nowhere;
  if (objects_close_) {
    pair.value = take(size);
  }
  return objects_close_;
}

// The message runs to the last quote of its line, since the values in it may hold others.
bool PairScanner::enter_audit_message() {
  if (!quotes_close_ || !behind_message_.empty()) {
    return false;
  }
  const std::size_t end = first_line_of(text_).rfind('\'');
  quotes_close_ = end > 0;
  if (quotes_close_) {
    behind_message_ = text_.substr(end);
    text_ = text_.substr(1, end - 1);
  }
  return quotes_close_;
}

void PairScanner::take_value(Pair& pair) {
  if (text_.starts_with('"')) {
    take_double_quoted(pair);
  } else if (!(text_.starts_with('\'') && take_single_quoted(pair)) && !(opens_object(text_) && take_object(pair))) {
    pair.value = take_bare();
    pair.value.remove_suffix(pair.value.size() > 1 && pair.value.ends_with(',') ? 1 : 0);
  }
}

bool PairScanner::next(Pair& pair) {
  while (!text_.empty() || !behind_message_.empty()) {
    if (text_.empty()) {
      text_ = std::exchange(behind_message_, {});
    }
    if (is_pair_separator(text_.front())) {
      text_.remove_prefix(1);
      continue;
    }
    pair = {.key = take_key()};
    if (pair.key.empty() && text_.starts_with('"')) {
      take_double_quoted(pair);  // what looks like a pair inside quotes is someone's text
    } else if (pair.key.empty() || !text_.starts_with('=')) {
      take_bare();
    } else {
      text_.remove_prefix(1);
      if (dialect_ == Dialect::audit && pair.key == "msg" && text_.starts_with('\'') && enter_audit_message()) {
        continue;
      }
      // The journal leaves out "msg=audit(", but every message of a program has "uid" and "auid" before it.
      const std::string_view previous = std::exchange(previous_key_, pair.key);
      if ((pair.key == "auid" && (previous == "uid" || previous == "pid")) ||
          (pair.key == "msg" && text_.starts_with("audit("))) {
        dialect_ = Dialect::audit;
      }
      take_value(pair);
      return true;
    }
  }
  return false;
}

}  // namespace logtrip::parse
