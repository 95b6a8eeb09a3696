// A buffered standard output whose faults are never missed.
#pragma once

#include <cstddef>
#include <exception>
#include <functional>
#include <memory>
#include <string_view>

#include "core/size.hpp"

namespace logtrip::os {

// Not an Error, so that code which reports a faulty input and goes on to the next does not go on after this.
class OutputFailure : public std::exception {
 public:
  explicit OutputFailure(int error_number) : error_number_(error_number) {}

  [[nodiscard]] int error_number() const { return error_number_; }
  [[nodiscard]] const char* what() const noexcept override { return "cannot write to standard output"; }

 private:
  int error_number_;
};

// Writes when the buffer is full and on flush(), never on destruction. Both throw OutputFailure.
class Output {
 public:
  static constexpr std::size_t capacity = 64 * kibibyte;

  explicit Output(int descriptor) : descriptor_(descriptor) {}

  void write(std::string_view bytes) {
    if (bytes.size() > capacity - size_) {
      write_past_capacity(bytes);
    } else {
      size_ += bytes.copy(buffer_.get() + size_, bytes.size());
    }
  }

  void write_line(std::string_view text) {
    write(text);
    write("\n");
  }

  void flush();

  // Whether it is a pipe that nobody reads any more, which can be known without writing to it.
  [[nodiscard]] bool abandoned() const;

  [[nodiscard]] int descriptor() const { return descriptor_; }

  // Lets a progress bar get out of the way.
  void call_before_writing(std::function<void()> hook) { before_writing_ = std::move(hook); }

 private:
  void write_past_capacity(std::string_view bytes);

  int descriptor_;
  std::unique_ptr<char[]> buffer_ = std::make_unique_for_overwrite<char[]>(capacity);
  std::size_t size_ = 0;
  std::function<void()> before_writing_;
};

}  // namespace logtrip::os
