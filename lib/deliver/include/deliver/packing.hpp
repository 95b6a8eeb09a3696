// Settings as bytes, by which they are compared over a reload or a restart. A hash of these bytes is stored.
#pragma once

#include <cstdint>
#include <string>
#include <tuple>
#include <type_traits>

#include "core/saved.hpp"
#include "core/time.hpp"

namespace logtrip::deliver {

// A struct offers members(). It takes them by structured binding, so that a new one does not compile until it is
// listed.
template <typename Setting>
void pack_one(Packer& packer, const Setting& setting) {
  if constexpr (std::is_scalar_v<Setting>) {
    packer.number(static_cast<std::uint64_t>(setting));
  } else if constexpr (std::is_same_v<Setting, std::string>) {
    packer.text(setting);
  } else if constexpr (std::is_same_v<Setting, Duration>) {
    pack_one(packer, setting.count());
  } else if constexpr (requires { setting.members(); }) {
    pack_one(packer, setting.members());
  } else if constexpr (requires { setting.has_value(); }) {
    pack_one(packer.flag(setting.has_value()), setting.value_or(typename Setting::value_type{}));
  } else if constexpr (requires { setting.size(); }) {
    packer.number(setting.size());
    for (const auto& item : setting) {
      pack_one(packer, item);
    }
  } else {
    std::apply([&](const auto&... members) { (pack_one(packer, members), ...); }, setting);
  }
}

template <typename... Settings>
[[nodiscard]] std::string pack(const Settings&... settings) {
  Packer packer;
  (pack_one(packer, settings), ...);
  return packer.bytes();
}

}  // namespace logtrip::deliver
