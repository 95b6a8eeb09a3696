#include "layout/mime.hpp"

#include <algorithm>

#include "core/utf8.hpp"

namespace logtrip::sinks::mime {
namespace {

constexpr std::size_t max_plain_line = 900;  // SMTP allows 998, and a header needs room for its name
constexpr std::size_t max_encoded_line = 75;
constexpr std::size_t max_encoded_word = 54;  // with its brackets and "Subject: ", within 76 columns

bool is_printable(char byte) { return byte >= ' ' && byte <= '~'; }

bool is_plain(std::string_view line) {
  return line.size() <= max_plain_line &&
         std::all_of(line.begin(), line.end(), [](char byte) { return is_printable(byte) || byte == '\t'; });
}

std::string quoted_byte(char byte) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  const std::size_t value = static_cast<unsigned char>(byte);
  return {'=', digits[value / 16], digits[value % 16]};
}

// RFC 2047. A word holds whole characters.
std::string encoded_words(std::string_view text) {
  std::string words;
  std::string word;
  while (!text.empty()) {
    const std::size_t size = utf8::first(text).size;
    std::string piece;
    for (const char byte : text.substr(0, size)) {
      piece += is_letter(byte) || is_digit(byte) ? std::string{byte} : byte == ' ' ? "_" : quoted_byte(byte);
    }
    if (word.size() + piece.size() > max_encoded_word) {
      words += "=?utf-8?Q?" + word + "?=\r\n ";
      word.clear();
    }
    word += piece;
    text.remove_prefix(size);
  }
  return words + "=?utf-8?Q?" + word + "?=";
}

std::string quoted_printable(std::string_view line) {
  std::string encoded;
  std::size_t column = 0;
  for (std::size_t at = 0; at < line.size(); ++at) {
    const char byte = line[at];
    const bool is_literal = is_printable(byte) && byte != '=' && (byte != ' ' || at + 1 < line.size());
    const std::string piece = is_literal ? std::string{byte} : quoted_byte(byte);
    if (column + piece.size() > max_encoded_line) {
      encoded += "=\r\n";
      column = 0;
    }
    encoded += piece;
    column += piece.size();
  }
  return encoded;
}

}  // namespace

std::string header_text(std::string_view text) {
  // A reader would decode text that only looks like an encoded word.
  return is_plain(text) && text.find("=?") == std::string_view::npos ? std::string{text} : encoded_words(text);
}

std::string header_mailbox(const Mailbox& mailbox) {
  if (mailbox.name.empty()) {
    return mailbox.address;
  }
  const bool can_be_quoted = is_plain(mailbox.name) && mailbox.name.find_first_of("\"\\") == std::string::npos;
  return (can_be_quoted ? '"' + mailbox.name + '"' : encoded_words(mailbox.name)) + " <" + mailbox.address + ">";
}

std::string plain_content(std::string_view text) {
  const std::vector<std::string_view> lines = split_lines(text);
  const bool plain = std::all_of(lines.begin(), lines.end(), is_plain);
  std::string content = "MIME-Version: 1.0\r\nContent-Type: text/plain; charset=utf-8\r\nContent-Transfer-Encoding: ";
  content += plain ? "7bit\r\n\r\n" : "quoted-printable\r\n\r\n";
  for (const std::string_view line : lines) {
    content.append(plain ? std::string{line} : quoted_printable(line)).append("\r\n");
  }
  return content;
}

}  // namespace logtrip::sinks::mime
