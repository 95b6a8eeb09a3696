#include "core/text.hpp"

#include <catch2/catch.hpp>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/message_template.hpp"
#include "core/utf8.hpp"

namespace logtrip {
namespace {

using namespace std::string_literals;

TEST_CASE("lines, blanks and numbers") {
  CHECK(split_lines("a\r\n\nb\n") == std::vector<std::string_view>{"a", "", "b"});
  CHECK(trim(" \ta b\r\n") == "a b");
  CHECK(trim(" ").empty());
  CHECK(parse_number("+1.5e2") == 150.0);
  CHECK(parse_number("-3") == -3.0);
  CHECK(parse_number("0.1") == 0.1);
  CHECK(parse_number("1234567.8901234") == 1234567.8901234);
  CHECK(parse_number("7.") == 7.0);
  CHECK_FALSE(parse_number("1.2.3"));
  for (const char* bad : {"", "+", "+-1", "1x", " 1", "nan", "inf", "1e999", "0x10"}) {
    CAPTURE(bad);
    CHECK_FALSE(parse_number(bad));
  }
}

TEST_CASE("control characters are escaped") {
  CHECK(escape_controls("a\té\r\n\x1B\x7F\0"s) == "a\té\\r\\n\\x1b\\x7f\\x00");
  CHECK(escape_controls("\xC2\x9B\xE2\x80\xA8\xFF") == R"(\u009b\u2028\xff)");
}

TEST_CASE("UTF-8 round trips at the edges of each size") {
  for (const char32_t code : {U'\x7F', U'\x80', U'\x7FF', U'\x800', U'\xFFFF', U'\x10000', U'\x10FFFF'}) {
    std::string text;
    utf8::append(text, code);
    const utf8::Character character = utf8::first(text);
    CHECK((character.valid && character.code == code && character.size == text.size()));
  }
}

TEST_CASE("invalid UTF-8 is found, repaired and never made") {
  for (const char* bad : {"\x80", "\xC0\x80", "\xE0\x9F\xBF", "\xED\xA0\x80", "\xF4\x90\x80\x80", "\xE2\x82"}) {
    CHECK(utf8::find_invalid("é"s + bad) == 2);
  }
  CHECK(utf8::repair("a\xFFé\xC3") == "a\uFFFDé\uFFFD");
  CHECK(utf8::truncate("a€b", 3) == "a");
  CHECK(utf8::truncate("a€b", 4) == "a€");
}

TEST_CASE("saved files become UTF-8") {
  const std::pair<std::string, std::string> cases[] = {{"\xEF\xBB\xBFx", "x"},
                                                       {"\xFF\xFEx\0"s, "x"},
                                                       {"\xFE\xFF\xD8\x3D\xDE\x00"s, "\U0001F600"},
                                                       {"\xFE\xFF\xD8\x3D\0x"s, "\uFFFDx"},
                                                       {"\xFF\xFEx", "\uFFFD"}};
  for (const auto& [saved, text] : cases) {
    CHECK(utf8::from_saved_file(saved) == text);
  }
}

TEST_CASE("a template inserts values as they are") {
  const MessageTemplate message{"{{{ a }}} and {b.c}"};
  CHECK(message.names() == std::vector<std::string>{"a", "b.c"});
  CHECK(message.render([](std::string_view name) { return name == "a" ? "{b.c}" : "2"; }) == "{{b.c}} and 2");
  for (const char* bad : {"{", "{a", "{}", "{a{b}"}) {
    CHECK_THROWS_AS(MessageTemplate{bad}, Error);
  }
}

TEST_CASE("own messages can be redirected") {
  std::string seen;
  log::redirect(
      [&](log::Level level, std::string_view message) { seen = level == log::Level::warning ? message : ""; });
  log::warning("careful");
  log::redirect({});
  CHECK(seen == "careful");
}

}  // namespace
}  // namespace logtrip
