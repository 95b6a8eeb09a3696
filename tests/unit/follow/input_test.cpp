#include "follow/input.hpp"

#include <unistd.h>

#include <array>
#include <catch2/catch.hpp>

#include "core/error.hpp"
#include "folder.hpp"
#include "os/descriptor.hpp"

namespace logtrip::follow {
namespace {

using Catch::Contains;

struct Drained {
  std::string bytes;
  std::string fault;
};

Drained drain(Input& input, std::size_t buffer_size = 65536) {
  Drained drained;
  std::string buffer(buffer_size, '\0');
  try {
    while (const std::size_t size = input.read(buffer)) {
      drained.bytes.append(buffer, 0, size);
    }
  } catch (const Error& error) {
    drained.fault = error.what();
  }
  return drained;
}

Drained drain_file(std::string_view stored, std::size_t buffer_size = 65536) {
  const Folder folder;
  folder.write("input", stored);
  return drain(*open_input(folder.path("input")), buffer_size);
}

std::string numbered_lines(int count) {
  std::string text;
  for (int number = 0; number < count; ++number) {
    text += "line " + std::to_string(number * 7919) + "\n";
  }
  return text;
}

TEST_CASE("input is unpacked by its content, in buffers of any size") {
  const std::string text = numbered_lines(300);
  const struct {
    const char* name;
    std::string stored;
    std::string content;
  } cases[] = {
      {"plain", text, text},
      {"empty", "", ""},
      {"only the start of a magic number", "\x1F\x8B", "\x1F\x8B"},
      {"gzip", gzip(text), text},
      {"gzip of nothing", gzip(""), ""},
      {"gzip in several members", gzip("one\n") + gzip("") + gzip(text), "one\n" + text},
      {"gzip with padding", gzip(text) + std::string(512, '\0'), text},
      {"zstd", zstd(text), text},
      {"zstd in several frames", zstd("one\n") + zstd("") + zstd(text), "one\n" + text},
      {"zstd after a skippable frame", std::string{"\x50\x2A\x4D\x18\x02\0\0\0ab", 10} + zstd(text), text},
      {"xz in several streams", xz("one\n") + xz("") + std::string(4, '\0') + xz(text), "one\n" + text},
      {"bzip2 in several streams", bzip2("") + bzip2("one\n") + bzip2(text), "one\n" + text},
      {"text that starts like bzip2", "BZh9 is a word\n", "BZh9 is a word\n"},
  };
  for (const auto& c : cases) {
    for (const std::size_t buffer_size : {1U, 7U, 65536U}) {
      CAPTURE(c.name, buffer_size);
      const Drained drained = drain_file(c.stored, buffer_size);
      CHECK(drained.fault == "");
      CHECK(drained.bytes == c.content);
    }
  }
}

TEST_CASE("an archive that is cut off anywhere gives a start of its content, and then an error") {
  const std::string text = numbered_lines(40);
  const std::string stored = GENERATE_REF(gzip(text), zstd(text), xz(text), bzip2(text));
  for (std::size_t cut = 10; cut < stored.size(); ++cut) {
    CAPTURE(cut);
    const Drained drained = drain_file(stored.substr(0, cut));
    CHECK(text.starts_with(drained.bytes));
    CHECK_THAT(drained.fault, Contains("input: the archive is cut off"));
  }
}

TEST_CASE("a long archive that is cut off near its end gives most of its content") {
  const std::string text = numbered_lines(100'000);
  const std::string stored = GENERATE_REF(gzip(text), zstd(text), xz(text), bzip2(text));
  const Drained drained = drain_file(stored.substr(0, stored.size() - 100));
  CHECK(drained.bytes.size() > text.size() * 8 / 10);
  CHECK(text.starts_with(drained.bytes));
  CHECK_THAT(drained.fault, Contains("cut off"));
}

TEST_CASE("what comes before damage in an archive is given") {
  const auto pack = GENERATE(&gzip, &zstd, &xz, &bzip2);
  const Drained drained = drain_file(pack("whole\n") + "this is no archive");
  CHECK(drained.bytes == "whole\n");
  CHECK_THAT(drained.fault, Contains("damaged"));
}

TEST_CASE("only a plain file may be read in parallel") {
  const Folder folder;
  folder.write("plain", "text\n");
  folder.write("packed", gzip("text\n"));
  CHECK(open_input(folder.path("plain"))->plain_descriptor() >= 0);

  const auto packed = open_input(folder.path("packed"));
  CHECK(packed->plain_descriptor() == -1);
  CHECK(packed->modified() == folder.modified("packed"));
  CHECK(drain(*packed).bytes == "text\n");
  CHECK(packed->stored_bytes_read() == packed->stored_size());
}

TEST_CASE("a pipe is unpacked too, and has no size") {
  std::array<int, 2> ends{};
  REQUIRE(::pipe(ends.data()) == 0);
  const os::Descriptor reading{ends[0]};
  os::Descriptor writing{ends[1]};
  const auto input = open_input("/proc/self/fd/" + std::to_string(reading.get()));
  REQUIRE(os::write_all(writing.get(), zstd("text\n")) == 0);
  writing = os::Descriptor{};
  CHECK_FALSE(input->stored_size());
  CHECK(drain(*input).bytes == "text\n");
}

TEST_CASE("what cannot be opened as input is named") {
  const Folder folder;
  CHECK_THROWS_WITH(open_input(folder.path("missing")), Contains("missing: No such file"));
  CHECK_THROWS_WITH(open_input(folder.path("")), Contains("Is a directory"));
}

}  // namespace
}  // namespace logtrip::follow
