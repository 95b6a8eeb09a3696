#include "core/json.hpp"

#include <catch2/catch.hpp>

namespace logtrip {
namespace {

TEST_CASE("a JSON object keeps its members in order") {
  JsonObject object;
  CHECK(object.str() == "{}");
  object.add("z", -1).add("flag", true).add("none", std::optional<int>{}).add("list", std::vector{1, 2});
  object.add("inner", std::vector{JsonObject{}}).add_unless_empty("gone", std::string{});
  object.add("pairs", NamedValues{{"a", "first"}, {"b", ""}, {"a", "second"}});
  CHECK(object.str() == R"({"z":-1,"flag":true,"none":null,"list":[1,2],"inner":[{}],"pairs":{"a":"first","b":""}})");
}

TEST_CASE("JSON names and texts may hold any bytes") {
  const NamedValues written{{"a/b ~", "a/b ~"},  {"\"", "\\\""},     {"\\", "\\\\"},    {"\n", "\\n"},
                            {"\x1f", "\\u001f"}, {"é\x7f", "é\x7f"}, {"\xff", "\uFFFD"}};
  for (const auto& [text, escaped] : written) {
    CHECK(JsonObject{}.add(text, text).str() == "{\"" + escaped + "\":\"" + escaped + "\"}");
  }
}

}  // namespace
}  // namespace logtrip
