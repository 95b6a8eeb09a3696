// Turns text in an encoding that extends ASCII into UTF-8, a line at a time.
#pragma once

#include <iconv.h>

#include <optional>
#include <string>
#include <string_view>

namespace logtrip::decode {

// The line splitter reads these itself.
inline constexpr std::string_view utf16_little_name = "UTF-16LE";
inline constexpr std::string_view utf16_big_name = "UTF-16BE";

class Converter {
 public:
  // For the value of `encoding`. Nothing if the file's first bytes tell. Throws Error for one that cannot be read.
  [[nodiscard]] static std::optional<std::string> name_for(const std::string& given);

  // Throws Error.
  explicit Converter(const std::string& name);
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() { ::iconv_close(handle_); }

  // Returns how many bytes it took, which leaves out only a character that is cut off. Invalid bytes become U+FFFD.
  std::size_t append(std::string& text, std::string_view bytes);
  // Gives what it still holds, and forgets any shift state, so that reading can resume at any line.
  void end_line(std::string& text);

 private:
  iconv_t handle_;
};

}  // namespace logtrip::decode
