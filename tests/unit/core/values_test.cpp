#include <catch2/catch.hpp>
#include <limits>

#include "core/error.hpp"
#include "core/hash.hpp"
#include "core/network.hpp"
#include "core/saved.hpp"
#include "core/size.hpp"
#include "core/time.hpp"

namespace logtrip {
namespace {

using namespace std::chrono_literals;

TEST_CASE("durations are read and written") {
  const std::pair<const char*, Duration> exact[] = {{"0s", 0s}, {"250ms", 250ms}, {"1h30m", 90min}, {"2d1s", 48h + 1s}};
  for (const auto& [text, duration] : exact) {
    CHECK(parse_duration(text) == duration);
    CHECK(format_duration(duration) == text);
  }
  CHECK(parse_duration(" 1.5H 2 s") == 90min + 2s);
  for (const char* bad : {"", "30", "s", "-1s", "1w", "1h30", "1e3s", "1..2s", "36501d"}) {
    CAPTURE(bad);
    CHECK_FALSE(parse_duration(bad));
  }
}

TEST_CASE("times are read and written") {
  CHECK(format_utc(TimePoint{-1us}) == "1969-12-31T23:59:59.999Z");
  CHECK(parse_utc("2000-02-29T00:00:01.002Z") == TimePoint{951'782'401'002ms});
  for (const char* bad : {"", "2001-02-29T00:00:00.000Z", "2001-01-01T24:00:00.000Z", "2001-01-01T00:00:00Z"}) {
    CAPTURE(bad);
    CHECK_FALSE(parse_utc(bad));
  }
}

TEST_CASE("sizes are read and written") {
  const std::pair<const char*, std::uint64_t> read[] = {
      {"7", 7}, {"2kb", 2000}, {"1 GiB", 1 << 30}, {"4.1MB", 4'100'000}};
  for (const auto& [text, bytes] : read) {
    CHECK(parse_size(text) == bytes);
  }
  for (const char* bad : {"", "MB", "-1", "1M", "9999999TB"}) {
    CAPTURE(bad);
    CHECK_FALSE(parse_size(bad));
  }
  CHECK(format_size(999) == "999 B");
  CHECK(format_size(1500) == "1.5 KB");
  CHECK(format_size(999'999) == "1.0 MB");
}

TEST_CASE("address ranges") {
  std::vector<IpRange> ranges;
  for (const char* text : {"10.1.0.0/16", "10.9.9.9/8", "192.0.2.7", "2001:db8::/33"}) {
    ranges.push_back(parse_cidr(text).value());
  }
  const IpSet set{ranges};
  const std::pair<const char*, bool> cases[] = {
      {"9.255.255.255", false},  {"10.0.0.0", true},  {"10.255.255.255", true}, {"11.0.0.0", false},
      {"::ffff:10.2.3.4", true}, {"192.0.2.7", true}, {"192.0.2.8", false},     {"2001:db8:7fff::1%eth0", true},
      {"2001:db8:8000::", false}};
  for (const auto& [address, inside] : cases) {
    CAPTURE(address);
    CHECK(set.contains(parse_ip(address).value()) == inside);
  }
  for (const char* bad : {"", "1234", "10.0.0", "10.0.0.256", "10.0.0.0/", "10.0.0.0/33", "::/129", "::/-1", "host"}) {
    CAPTURE(bad);
    CHECK_FALSE(parse_cidr(bad));
  }
}

TEST_CASE("stored hashes do not change") {
  CHECK(to_hex(hash_bytes("")) == "2d06800538d394c2");
  CHECK(to_hex(10) == "000000000000000a");
  CHECK(hash_parts({"ab", "c"}) != hash_parts({"a", "bc"}));
}

TEST_CASE("packed values come back, and cut ones are refused") {
  constexpr std::uint64_t largest = std::numeric_limits<std::uint64_t>::max();
  CHECK(Packer{}.number(300).text("x").bytes() == "\xAC\x02\x01x");
  const std::string bytes = Packer{}.number(largest).flag(true).time(TimePoint{-5s}).text("abc").bytes();
  const auto reads_back = [&](std::size_t size) {
    Unpacker from{std::string_view{bytes}.substr(0, size)};
    return from.number() == largest && from.flag() && from.time() == TimePoint{-5s} && from.text() == "abc" &&
           from.at_end();
  };
  CHECK(reads_back(bytes.size()));
  for (std::size_t size = 0; size < bytes.size(); ++size) {
    CHECK_THROWS_AS(reads_back(size), Error);
  }
}

}  // namespace
}  // namespace logtrip
