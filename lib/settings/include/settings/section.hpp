// Reading a map with fixed keys.
//
//   Section section{value, "threshold"};
//   section.require("count").read(threshold.count, &Value::count);
//   section.finish();  // reports the keys that nobody asked for
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "settings/value.hpp"

namespace logtrip::settings {

// The value of a key, if the key is there.
class Setting : public std::optional<Value> {
 public:
  using std::optional<Value>::optional;

  // Leaves `target` at its default if the key is not there.
  template <typename Target, typename Getter, typename... Arguments>
  void read(Target& target, Getter getter, Arguments&&... arguments) const {
    if (has_value()) {
      target = std::invoke(getter, **this, std::forward<Arguments>(arguments)...);
    }
  }

  [[nodiscard]] std::vector<Value> items() const { return has_value() ? (*this)->items() : std::vector<Value>{}; }
  [[nodiscard]] std::vector<Value> entries() const { return has_value() ? (*this)->entries() : std::vector<Value>{}; }
};

// The keys that it is asked for are the ones it knows, so each is spelt in one place only. It keeps views of them.
class Section {
 public:
  // `title` ends a sentence such as: unknown key "x" in rule "disk-full"
  Section(const Value& value, std::string title);

  void retitle(std::string title) { title_ = std::move(title); }

  [[nodiscard]] Setting find(std::string_view key);
  [[nodiscard]] Setting require(std::string_view key);
  void require_any(std::vector<std::string_view> keys);
  // Makes a key an error with a message of its own, and says whether it was there.
  bool refuse(std::string_view key, const std::string& message);
  void ignore_keys_starting(std::string_view prefix);

  // Reports unknown keys, with `advice` if they resemble no known one, and then missing keys.
  void finish(std::string_view advice = {});

 private:
  Value value_;
  std::string title_;
  std::vector<Value> unread_;
  std::vector<std::string_view> known_;
  std::vector<std::string_view> present_;
  std::vector<std::vector<std::string_view>> required_;  // one key of each
};

}  // namespace logtrip::settings
