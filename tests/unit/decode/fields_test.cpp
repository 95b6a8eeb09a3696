#include "decode/fields.hpp"

#include <catch2/catch.hpp>

namespace logtrip::decode {
namespace {

TEST_CASE("the first of a name wins, and the wrapper's comes first") {
  const NamedValues wrapper{{"a", "0"}};
  const Record record{.text = "a=1 b=2 b=3", .wrapper_fields = &wrapper};
  LineFields fields{record};
  CHECK(*fields.find("a") == "0");
  CHECK(*fields.find("b") == "2");
  CHECK(fields.find("c") == nullptr);
}

}  // namespace
}  // namespace logtrip::decode
