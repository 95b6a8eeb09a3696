// An owned file descriptor, and whole reads and writes.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <utility>

namespace logtrip::os {

class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();

  [[nodiscard]] int get() const { return number_; }
  explicit operator bool() const { return number_ >= 0; }

 private:
  int number_ = -1;
};

// Writes everything, waiting if it must. Returns 0, or the errno that stopped it.
[[nodiscard]] int write_all(int descriptor, std::string_view bytes);

// One read, repeated if a signal interrupts it. Returns 0 at the end. Throws Error, which names `name`.
[[nodiscard]] std::size_t read_some(int descriptor, std::span<char> buffer, std::string_view name);

// Throws Error if the file cannot be read, or holds more than max_bytes.
[[nodiscard]] std::string read_whole_file(const std::string& path, std::size_t max_bytes);

}  // namespace logtrip::os
