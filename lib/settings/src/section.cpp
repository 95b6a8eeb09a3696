#include "settings/section.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace logtrip::settings {
namespace {

bool share_a_key(Words some, Words others) {
  return std::find_first_of(some.begin(), some.end(), others.begin(), others.end()) != some.end();
}

std::string one_of(Words keys) {
  std::string text = quote(keys.front());
  for (std::size_t index = 1; index < keys.size(); ++index) {
    text += (index + 1 == keys.size() ? " or " : ", ") + quote(keys[index]);
  }
  return text;
}

}  // namespace

Section::Section(const Value& value, std::string title)
    : value_(value), title_(std::move(title)), unread_(value.entries()) {}

Setting Section::find(std::string_view key) {
  known_.push_back(key);
  const auto found = std::find_if(unread_.begin(), unread_.end(), [&](const Value& each) { return each.key() == key; });
  if (found == unread_.end()) {
    return std::nullopt;
  }
  Setting setting{*found};
  unread_.erase(found);
  present_.push_back(key);
  return setting;
}

Setting Section::require(std::string_view key) {
  require_any({key});
  return find(key);
}

void Section::require_any(std::vector<std::string_view> keys) { required_.push_back(std::move(keys)); }

bool Section::refuse(std::string_view key, const std::string& message) {
  const Setting setting = find(key);
  known_.pop_back();  // it must not be suggested
  if (setting) {
    setting->key_error(message);
  }
  return setting.has_value();
}

void Section::ignore_keys_starting(std::string_view prefix) {
  std::erase_if(unread_, [&](const Value& each) { return each.key().starts_with(prefix); });
}

void Section::finish(std::string_view advice) {
  bool explained = !value_.is_map();
  for (const Value& unknown : unread_) {
    std::string fix = suggest(unknown.key(), known_);
    if (const auto meant = nearest(unknown.key(), known_)) {
      present_.push_back(*meant);  // one slip, one error
      fix = unknown.key().find(':') == std::string::npos ? fix : "; put a space after the colon";
    } else if (unknown.node().kind == Node::Kind::null && value_.node().style == Node::Style::flow) {
      fix = "; inside {...}, put text with a comma in single quotes and a space after each colon";
      explained = true;
    } else if (!advice.empty()) {
      fix += fmt::format("; {}", advice);
      explained = true;
    }
    unknown.key_error(fmt::format("unknown key {} in {}{}", quote(unknown.key()), title_, fix));
  }
  for (const std::vector<std::string_view>& keys : required_) {
    if (!explained && !share_a_key(keys, present_)) {
      value_.error(fmt::format("{} needs {}", title_, one_of(keys)));
    }
  }
}

}  // namespace logtrip::settings
