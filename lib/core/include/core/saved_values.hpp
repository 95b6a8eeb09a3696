// Optional values and lists in a stored value: a flag or a count, and then the values.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/saved.hpp"
#include "core/text.hpp"

namespace logtrip {

inline void pack(Packer& packer, std::uint64_t value) { packer.number(value); }
inline void pack(Packer& packer, TimePoint value) { packer.time(value); }
inline void pack(Packer& packer, const std::string& value) { packer.text(value); }
inline void pack(Packer& packer, const NamedValues::value_type& value) { packer.text(value.first).text(value.second); }

inline void unpack(Unpacker& unpacker, std::uint64_t& value) { value = unpacker.number(); }
inline void unpack(Unpacker& unpacker, TimePoint& value) { value = unpacker.time(); }
inline void unpack(Unpacker& unpacker, std::string& value) { value = unpacker.text(); }
inline void unpack(Unpacker& unpacker, NamedValues::value_type& value) { value = {unpacker.text(), unpacker.text()}; }

template <typename Value>
void pack(Packer& packer, const std::vector<Value>& values) {
  packer.number(values.size());
  for (const Value& value : values) {
    pack(packer, value);
  }
}

template <typename Value>
void unpack(Unpacker& unpacker, std::vector<Value>& values) {
  for (std::uint64_t left = unpacker.number(); left > 0; --left) {
    unpack(unpacker, values.emplace_back());
  }
}

template <typename Value>
void pack(Packer& packer, const std::optional<Value>& value) {
  packer.flag(value.has_value());
  if (value) {
    pack(packer, *value);
  }
}

template <typename Value>
void unpack(Unpacker& unpacker, std::optional<Value>& value) {
  if (unpacker.flag()) {
    unpack(unpacker, value.emplace());
  }
}

template <typename... Values>
void pack_all(Packer& packer, const Values&... values) {
  (pack(packer, values), ...);
}

template <typename... Values>
void unpack_all(Unpacker& unpacker, Values&... values) {
  (unpack(unpacker, values), ...);
}

}  // namespace logtrip
