// How a module keeps its state over a restart without knowing the store.
//
// A module with state offers restore(key, value), has_changes(), save(StateWriter&) and mark_saved(). save() writes
// what changed and forgets nothing, because the transaction may still fail; mark_saved() follows the commit.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/time.hpp"

namespace logtrip {

class StateWriter {
 public:
  virtual ~StateWriter() = default;
  virtual void put(std::string_view key, std::string_view value) = 0;
  virtual void erase(std::string_view key) = 0;
};

// Builds a stored value from LEB128 numbers and length-prefixed bytes.
class Packer {
 public:
  Packer& number(std::uint64_t value);
  Packer& flag(bool value) { return number(value ? 1 : 0); }
  Packer& time(TimePoint value) { return number(static_cast<std::uint64_t>(value.time_since_epoch().count())); }
  Packer& text(std::string_view value);

  [[nodiscard]] const std::string& bytes() const { return bytes_; }

 private:
  std::string bytes_;
};

// Reads what a Packer wrote, in the same order. Throws Error when the bytes run out.
class Unpacker {
 public:
  explicit Unpacker(std::string_view bytes) : rest_(bytes) {}

  std::uint64_t number();
  bool flag() { return number() != 0; }
  TimePoint time() { return TimePoint{Duration{static_cast<Duration::rep>(number())}}; }
  std::string text();

  // Lets a later version add values at the end.
  [[nodiscard]] bool at_end() const { return rest_.empty(); }

 private:
  std::string_view rest_;
};

}  // namespace logtrip
