#include "lines/converter.hpp"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <cstdint>

#include "core/error.hpp"
#include "core/text.hpp"
#include "core/utf8.hpp"

namespace logtrip::decode {

std::optional<std::string> Converter::name_for(const std::string& given) {
  std::string name = ascii_lower(given);
  std::erase_if(name, [](char byte) { return byte == '-' || byte == '_'; });
  if (name == "auto" || name == "utf8" || name == "utf16") {
    return std::nullopt;
  }
  if (name == "utf16le" || name == "utf16be") {
    return std::string{name == "utf16le" ? utf16_little_name : utf16_big_name};
  }
  // Strict Shift JIS has a yen sign for the backslash of paths and JSON. Programs write Microsoft's form.
  name = name == "shiftjis" || name == "sjis" ? "CP932" : name == "latin1" ? "ISO-8859-1" : given;
  constexpr std::string_view ascii = "a1\r\n";
  Converter converter{name};
  std::string text;
  converter.append(text, ascii);
  converter.end_line(text);
  if (text != ascii) {
    throw Error{fmt::format(R"(the encoding "{}" cannot be read; expected UTF-16 or one that extends ASCII)", given)};
  }
  return name;
}

Converter::Converter(const std::string& name) : handle_(::iconv_open("UTF-8", name.c_str())) {
  if (reinterpret_cast<std::intptr_t>(handle_) == -1) {
    throw Error{fmt::format(R"(unknown encoding "{}"; expected auto or a name from "iconv -l", such as latin1)", name)};
  }
}

std::size_t Converter::append(std::string& text, std::string_view bytes) {
  char* in = const_cast<char*>(bytes.data());  // iconv only reads it
  std::size_t left = bytes.size();
  std::array<char, 4096> buffer;
  while (left > 0) {
    char* out = buffer.data();
    std::size_t room = buffer.size();
    const int error = ::iconv(handle_, &in, &left, &out, &room) == static_cast<std::size_t>(-1) ? errno : 0;
    text.append(buffer.data(), out);
    if (error == EINVAL) {
      break;
    }
    if (error == EILSEQ && left > 0) {
      utf8::append(text, utf8::replacement);
      ++in;
      --left;
    }
  }
  return bytes.size() - left;
}

void Converter::end_line(std::string& text) {
  std::array<char, 32> buffer{};
  char* out = buffer.data();
  std::size_t room = buffer.size();
  ::iconv(handle_, nullptr, nullptr, &out, &room);
  text.append(buffer.data(), out);
}

}  // namespace logtrip::decode
