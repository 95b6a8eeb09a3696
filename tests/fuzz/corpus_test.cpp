#include <catch2/catch.hpp>
#include <filesystem>
#include <fstream>

#include "targets.hpp"

TEST_CASE("every fuzz target holds on its corpus") {
  for (const logtrip::fuzz::Target& target : logtrip::fuzz::targets) {
    const std::filesystem::path folder = std::filesystem::path{CORPUS} / target.name;
    REQUIRE(!std::filesystem::is_empty(folder));
    for (const std::filesystem::directory_entry& entry : std::filesystem::directory_iterator{folder}) {
      const std::filesystem::path& file = entry.path();
      CAPTURE(file);
      std::ifstream stream{file, std::ios::binary};
      const std::string input{std::istreambuf_iterator<char>{stream}, {}};
      CHECK_NOTHROW(target.check(input));
    }
  }
}
