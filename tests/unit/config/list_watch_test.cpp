// When a changed list is taken, on a played clock.
#include <catch2/catch.hpp>
#include <filesystem>
#include <functional>

#include "folder.hpp"

namespace logtrip::config {
namespace {

TEST_CASE("a changed list is taken once its writer seems to be done") {
  const Folder folder;
  folder.write("a.txt", "one\ntwo\nthree\nfour\nfive\nsix\nseven\n");
  ListWatch watch;
  const std::vector<std::string> files = watch.add({folder.path("*.txt"), true});
  REQUIRE(files.size() == 1);
  SteadyTime now;
  // The seconds, of the next dozen, at which a change is taken.
  const auto taken_at = [&](const std::function<void()>& each_second = [] {}) {
    std::vector<int> seconds;
    for (int second = 0; second < 12; ++second) {
      each_second();
      now += std::chrono::seconds{1};
      if (watch.take_change(now) && watch.lay_still()) {
        seconds.push_back(second);
      }
    }
    return seconds;
  };
  CHECK(taken_at().empty());

  std::string text;
  const auto grow = [&] { folder.write("a.txt", text += "x\n"); };
  CHECK(taken_at(grow).empty());  // written anew, and not yet as long as it was
  CHECK(taken_at() == std::vector{1});
  CHECK(taken_at(grow) == std::vector{6});
  CHECK(taken_at() == std::vector{1});

  folder.write("a.txt", "half a li");
  CHECK(taken_at() == std::vector{6});
  folder.write("a.txt", "");
  CHECK(taken_at() == std::vector{6});
  folder.write("b.txt", "joins\n");
  CHECK(taken_at() == std::vector{2});
  std::filesystem::remove(files.front());
  CHECK(taken_at() == std::vector{2});

  folder.write("c.txt", "comes while the lists are read\n");
  CHECK_FALSE(watch.lay_still());
  std::filesystem::remove(folder.path("c.txt"));
  CHECK(taken_at() == std::vector{0});
}

}  // namespace
}  // namespace logtrip::config
