#include <catch2/catch.hpp>
#include <random>

#include "parse/parser.hpp"

namespace logtrip::parse {
namespace {

NamedValues fields_of(std::string_view text) {
  NamedValues values;
  FieldWriter fields{values};
  auto_parser()->parse(text, fields);
  return values;
}

TEST_CASE("the fields of a line") {
  const std::pair<const char*, NamedValues> cases[] = {
      {R"({"level":"info","ctx":{"level":"error"}})",
       {{"level", "info"}, {"ctx", R"({"level":"error"})"}, {"ctx.level", "error"}}},
      {R"({"a":{"b":{} } ,"c":1})", {{"a", R"({"b":{} })"}, {"a.b", "{}"}, {"c", "1"}}},
      {R"( {"n": 1.50 ,"ok":true,"no":null,"l":[1, {"x":2}] } )",
       {{"n", "1.50"}, {"ok", "true"}, {"l", R"([1, {"x":2}])"}}},
      {R"({"\u006b":"\u00e9\n"})", {{"k", "é\n"}}},
      {R"({"id":123456789012345678901234})", {{"id", "123456789012345678901234"}}},
      {R"({"a":NaN,"b":-Infinity,"c":1})", {{"a", "NaN"}, {"b", "-Infinity"}, {"c", "1"}}},
      {R"({"a":"\ud800","b":"x"})", {{"a", R"(\ud800)"}, {"b", "x"}}},
      {"{\"a\":\"\xFF\",\t\"b\":\"\\\"\t\"}", {{"a", "\uFFFD"}, {"b", "\"\t"}}},
      {R"({"a":1,"b"})", {}},
      {R"({"msg":"cut level=error )", {}},
      {R"(level=warn msg="a \"b\" c=d" empty= http.path=/x?y=1)",
       {{"level", "warn"}, {"msg", R"(a "b" c=d)"}, {"empty", ""}, {"http.path", "/x?y=1"}}},
      {R"(login: "said uid=0" uid=7 =x)", {{"uid", "7"}}},
      {R"({"a":1 , })", {{"a", "1"}}},
      {R"({"a":1,,})", {}},
      {R"({"tid":1} {"level":"error"})", {{"tid", "1"}, {"level", "error"}}},
      {R"([{"a":1}] level=error [x])", {{"level", "error"}}},
      {R"(app: {"level":"error"}#015#012)", {{"level", "error"}}},
      {"name='t Hart level=error user='bob'", {{"name", "'t"}, {"level", "error"}, {"user", "bob"}}},
      {R"(user='bob level=error msg="dogs' food")", {{"user", "'bob"}, {"level", "error"}, {"msg", "dogs' food"}}},
      {"q='a'+'b' token='YQ==' sep=,", {{"q", "'a'+'b'"}, {"token", "YQ=="}, {"sep", ","}}},
      {R"(auid=5 path="C:\\x")", {{"auid", "5"}, {"path", R"(C:\x)"}}},
      {"Mar  4 15:06:07 h a[7]: one\nMar  4 15:06:07 h a[7]: #011two",
       {{"syslog.host", "h"}, {"syslog.program", "a"}, {"syslog.pid", "7"}, {"syslog.message", "one\n#011two"}}},
      {"", {}}};
  for (const auto& [line, fields] : cases) {
    CAPTURE(line);
    CHECK(fields_of(line) == fields);
  }
}

TEST_CASE("fields are bounded in number and depth") {
  std::string wide = "{";
  std::string deep;
  for (std::size_t count = 0; count < 2 * max_fields; ++count) {
    wide += R"("a":1,)";
    deep += R"({"a":)";
  }
  CHECK(fields_of(wide + R"("z":1})").size() == max_fields);
  CHECK(fields_of(deep + "1" + std::string(2 * max_fields, '}')).size() == max_field_depth);
}

TEST_CASE("damaged JSON is survived") {
  constexpr std::string_view syntax = "{}[]\",:\\ N1";
  std::mt19937 random{1};
  for (int round = 0; round < 20'000; ++round) {
    std::string line = R"({"a":{"b":[1,{"c":"d"}],"e":{}},"f":"g","h":{"i":null}})";
    for (int edit = 0; edit <= round % 3; ++edit) {
      const std::size_t at = random() % line.size();
      const std::size_t removed = random() % 3;
      line.replace(at, removed, 1, syntax[random() % syntax.size()]);
    }
    REQUIRE(fields_of(line).size() < 10);
  }
}

}  // namespace
}  // namespace logtrip::parse
