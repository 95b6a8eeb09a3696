#include <catch2/catch.hpp>
#include <filesystem>
#include <fstream>
#include <map>

#include "rig.hpp"

namespace logtrip::follow {
namespace {

using namespace std::chrono_literals;

// Leaves the follower with a place in app.log.
struct Following : Rig {
  explicit Following(const std::string& pattern = "app.log", const std::string& head = "") {
    source.paths = {pattern};
    folder.write("app.log", "");
    start();
    folder.append("app.log", head + "first\n");
    REQUIRE(catch_up().back() == "first");
  }

  void wait_out_the_drain() {
    clock.advance(31s);
    CHECK(catch_up().empty());
  }
};

const std::string banner = std::string(5000, '=') + "\n";

TEST_CASE("a renamed file is finished before the new one, under any name") {
  const std::string name = GENERATE("app.log.1", "app.log-20260101", "app-2026-01-01.log", "app.log.bak", "other");
  const bool restarts = GENERATE(false, true);
  CAPTURE(name, restarts);
  Following rig;
  rig.folder.append("app.log", "old\n");
  rig.folder.rename("app.log", name);
  rig.folder.append("app.log", "new\n");
  if (restarts) {
    rig.start();
  }
  CHECK(rig.catch_up() == Lines{"old", "new"});
  CHECK(rig.events.back().predecessor == rig.events.front().id);
  CHECK(rig.follower->status(rig.events.front().id).path == rig.folder.path("app.log"));
}

TEST_CASE("a deleted file is held until it has been quiet for 30 seconds") {
  Following rig;
  std::ofstream writer{rig.folder.path("app.log"), std::ios::app};
  rig.folder.remove("app.log");
  CHECK(rig.catch_up().empty());
  rig.clock.advance(29s);
  writer << "late\nunfinished" << std::flush;
  writer.close();
  CHECK(rig.catch_up() == Lines{"late"});
  rig.clock.advance(29s);
  CHECK(rig.catch_up().empty());
  CHECK(rig.open_files() == 1);
  rig.clock.advance(1s);
  CHECK(rig.catch_up() == Lines{"unfinished"});
  CHECK(rig.open_files() == 0);
}

TEST_CASE("runs that are all short still end a rotated stream") {
  Following rig;
  rig.folder.rename("app.log", "app.log.1");
  rig.catch_up();
  rig.clock.advance(1min);
  rig.start();
  CHECK(rig.events.back().kind == StreamEvent::Kind::ended);
}

TEST_CASE("an ended stream resumes after a restart, until it is settled or released") {
  Following rig;
  const StreamId id = rig.events.front().id;
  rig.folder.append("app.log", "still in the works\n");
  rig.folder.rename("app.log", "app.log.1");
  rig.follower->look_everywhere();
  std::string buffer(100, '\0');
  REQUIRE(rig.follower->read(id, buffer) > 0);
  REQUIRE(rig.follower->read(id, buffer) == 0);
  rig.clock.advance(1min);
  rig.follower->look_everywhere();
  REQUIRE(rig.follower->take_events().back().kind == StreamEvent::Kind::ended);
  const bool releases = GENERATE(false, true);
  if (releases) {
    rig.follower->release(id);
  }
  rig.follower->look();
  rig.commit();
  rig.start();
  CHECK(rig.catch_up().empty() == releases);
}

TEST_CASE("an ended stream that the glob names begins again if it grows") {
  Following rig{"app.log*"};
  rig.folder.rename("app.log", "app.log.1");
  rig.catch_up();
  rig.wait_out_the_drain();
  rig.folder.append("app.log.1", "very late\n");
  CHECK(rig.catch_up() == Lines{"very late"});
  CHECK(rig.events.back().id == rig.events.front().id);
}

TEST_CASE("rotations while down are read oldest first") {
  Following rig{GENERATE("app.log", "app.log*")};
  rig.crash();
  rig.folder.append("app.log", "1\n");
  rig.folder.rename("app.log", "app.log.10");
  rig.folder.compress("app.log.10");
  rig.folder.write("app.log.9.zst", zstd("2\n"));
  rig.folder.write("app.log.1", "3\n");
  rig.folder.write("app.log", "4\n");
  rig.start();
  CHECK(rig.catch_up() == Lines{"1", "2", "3", "4"});
}

TEST_CASE("rotations from before the first start are never read") {
  Rig rig;
  rig.folder.write("app.log.2.gz", gzip("older\n"));
  rig.folder.write("app.log.1", "old\n");
  rig.folder.write("app.log", "");
  rig.start();
  rig.commit();
  rig.folder.rename("app.log.2.gz", "app.log.3.gz");
  rig.folder.write("app.log.2.gz", gzip("old\n"));
  rig.folder.remove("app.log.1");
  rig.folder.write("app.log.1.gz", gzip("new\n"));
  rig.start();
  CHECK(rig.catch_up() == Lines{"new"});
}

TEST_CASE("a copy that is shorter than what was read is not read again") {
  Following rig{GENERATE("app.log", "app.log*")};
  rig.folder.write("app.log.1", rig.folder.read("app.log"));
  rig.folder.append("app.log", "after the copy\n");
  if (GENERATE(false, true)) {
    rig.follower->look_everywhere();
  } else {
    rig.follower->look();
  }
  rig.take_turn();
  rig.commit();
  rig.folder.write("app.log", "new\n");
  CHECK(rig.catch_up() == Lines{"new"});
  CHECK(rig.follower->losses() ==
        std::map<std::string, std::uint64_t>{{"damaged_archive", 0}, {"deleted", 0}, {"truncated", 0}});
}

TEST_CASE("a short copy that was last seen half made is not read again") {
  Following rig{GENERATE("app.log", "app.log*")};
  rig.folder.write("app.log.1", "fir");
  rig.catch_up();
  rig.folder.append("app.log.1", "st\n");
  rig.folder.append("app.log", "after the copy\n");
  rig.follower->look();
  rig.take_turn();
  rig.commit();
  rig.folder.write("app.log", "new\n");
  CHECK(rig.catch_up() == Lines{"new"});
}

TEST_CASE("a large file that is compressed while it is held is not unpacked") {
  std::string noise;
  for (std::uint64_t state = 1; noise.size() < 17'000'000; state = state * 6364136223846793005U + 1) {
    noise += std::to_string(state);
  }
  Following rig{"app.log", noise + "\n"};
  rig.folder.rename("app.log", "app.log.1");
  rig.folder.compress("app.log.1");
  rig.folder.append("app.log", "new\n");
  rig.files.calls.clear();
  CHECK(rig.catch_up() == Lines{"new"});
  rig.wait_out_the_drain();
  CHECK(rig.catch_up().empty());
  CHECK(rig.files.calls["read_at"] < 50);
}

TEST_CASE("a hole at the start is skipped, not read") {
  Following rig;
  rig.folder.write("app.log", "");
  if (GENERATE(false, true)) {
    rig.catch_up();
  }
  std::filesystem::resize_file(rig.folder.path("app.log"), 50'000'000);
  rig.folder.append("app.log", "beyond\n");
  CHECK(rig.catch_up() == Lines{"beyond"});
  CHECK(rig.events.back().from.offset > 40'000'000);
}

TEST_CASE("a file that lacks its end for a moment is not read again") {
  Following rig{"app.log", banner};
  const std::string whole = rig.folder.read("app.log");
  rig.folder.write("app.log", whole.substr(0, 2000));
  CHECK(rig.catch_up().empty());
  rig.folder.write("app.log", whole + "more\n");
  CHECK(rig.catch_up() == Lines{"more"});
}

TEST_CASE("a file that starts as before but stays shorter is read from the top") {
  Following rig{"app.log", banner};
  rig.folder.write("app.log", banner);
  rig.catch_up();
  rig.clock.advance(2s);
  CHECK(rig.catch_up().size() == 1);
}

TEST_CASE("a file that is replaced by a longer form of itself goes on") {
  Following rig{"app.log", banner};
  rig.folder.write("saved", rig.folder.read("app.log") + "more\n");
  rig.folder.rename("saved", "app.log");
  CHECK(rig.catch_up() == Lines{"more"});
}

TEST_CASE("a file that is saved anew with one more line gives that line, whichever step is seen") {
  using Step = std::function<void(const Folder&)>;
  const auto write = [](const char* name, const char* text) -> Step {
    return [=](const Folder& it) { it.write(name, text); };
  };
  const auto move = [](const char* from, const char* to) -> Step {
    return [=](const Folder& it) { it.rename(from, to); };
  };
  const Step remove = [](const Folder& it) { it.remove("app.log"); };
  const Step save = write("app.log", "first\nmore\n");
  const std::vector<Step> manners[] = {
      {write(".new", "first\nmore\n"), move(".new", "app.log")},
      {write("app.log", ""), write("app.log", "fir"), save},
      {remove, write("app.log", ""), save},
      {move("app.log", "app.log~"), write("app.log", ""), save},
  };
  const std::size_t manner = GENERATE(0U, 1U, 2U, 3U);
  const bool watches = GENERATE(false, true);
  CAPTURE(manner, watches);
  Following rig{GENERATE("app.log", "app.log*")};
  if (!watches) {
    rig.crash();
  }
  for (const Step& step : manners[manner]) {
    step(rig.folder);
    if (watches) {
      rig.catch_up();
    }
  }
  rig.start();
  rig.catch_up();
  rig.wait_out_the_drain();
  CHECK(rig.delivered == Lines{"first", "more"});
}

TEST_CASE("a writer that stays in a replaced file is still followed") {
  Following rig;
  std::ofstream writer{rig.folder.path("app.log"), std::ios::app};
  rig.folder.write(".new", "first\nmore\n");
  rig.folder.rename(".new", "app.log");
  CHECK(rig.catch_up() == Lines{"more"});
  writer << "late\n" << std::flush;
  CHECK(rig.catch_up() == Lines{"late"});
}

TEST_CASE("the same line again is news in a file that was seen to be emptied or replaced") {
  Following rig;
  GENERATE(false, true) ? rig.folder.write("app.log", "") : rig.folder.remove("app.log");
  rig.catch_up();
  rig.folder.write("app.log", "first\n");
  CHECK(rig.catch_up() == Lines{"first"});
}

TEST_CASE("a file is read again if its middle changes, and not if it is only touched") {
  const std::string filler = std::string(GENERATE(2000U, 200'000U), '=') + "\n";
  Following rig{"app.log", filler + "good\n" + filler};
  rig.folder.set_modified("app.log", rig.clock.now() + 1s);
  CHECK(rig.catch_up().empty());
  rig.folder.write_at("app.log", filler.size(), "evil");
  if (GENERATE(false, true)) {
    rig.start();
  }
  CHECK(rig.catch_up().size() == 4);
}

TEST_CASE("an append to a large file costs no second reading of it") {
  Following rig{"app.log", std::string(2'000'000, '=') + "\n"};
  rig.files.calls.clear();
  rig.folder.append("app.log", "more\n");
  CHECK(rig.catch_up() == Lines{"more"});
  CHECK(rig.files.calls["read_at"] <= 5);
}

TEST_CASE("text beyond a gap in a padded file is found, and a padded rotation comes to rest") {
  Following rig;
  std::filesystem::resize_file(rig.folder.path("app.log"), 900'000);
  CHECK(rig.catch_up().empty());
  rig.folder.write_at("app.log", 300'000, "beyond\n");
  rig.folder.set_modified("app.log", rig.clock.now() + 1s);
  rig.clock.advance(1s);
  CHECK(rig.catch_up() == Lines{"beyond"});
  rig.folder.rename("app.log", "app.log.1");
  rig.catch_up();
  rig.wait_out_the_drain();
  rig.wait_out_the_drain();
  CHECK(rig.events.size() == 2);
  CHECK(rig.count_messages("unread") == 0);
}

TEST_CASE("a new device number is not a new file") {
  Following rig;
  rig.folder.append("app.log", "more\n");
  rig.files.device_shift = 1;
  rig.start();
  CHECK(rig.catch_up() == Lines{"more"});
}

TEST_CASE("a file that moves to another followed name is rotated there") {
  Following rig{"*.log"};
  rig.folder.rename("app.log", "moved.log");
  rig.folder.append("moved.log", "1\n");
  CHECK(rig.catch_up() == Lines{"1"});
  rig.wait_out_the_drain();
  rig.folder.append("moved.log", "2\n");
  rig.folder.rename("moved.log", "moved.log.1");
  rig.folder.compress("moved.log.1");
  rig.folder.append("moved.log", "3\n");
  rig.start();
  CHECK(rig.catch_up() == Lines{"2", "3"});
}

TEST_CASE("the target of a link is rotated beside the target") {
  Rig rig;
  rig.folder.write("real/0.log", "");
  rig.folder.link("app.log", "real/0.log");
  rig.start();
  rig.commit();
  rig.folder.append("real/0.log", "old\n");
  rig.folder.rename("real/0.log", "real/0.log.20260101-120000");
  rig.folder.compress("real/0.log.20260101-120000");
  rig.folder.append("real/0.log", "new\n");
  rig.start();
  CHECK(rig.catch_up() == Lines{"old", "new"});
}

TEST_CASE("content that vanishes unread is counted") {
  Following rig{"app.log", banner};
  rig.folder.append("app.log", "read\nnever read\n");
  rig.follower->look_everywhere();
  rig.take_turn(5);
  rig.commit();
  const std::string reason = GENERATE("truncated", "deleted");
  if (reason == "deleted") {
    rig.folder.remove("app.log");
  } else {
    rig.folder.write("app.log", "");
  }
  rig.start();
  rig.catch_up();
  CHECK(rig.follower->losses().at(reason) == 1);
  CHECK(rig.count_messages("11 B unread") == 1);
}

TEST_CASE("a damaged archive gives what it holds, and is counted") {
  Following rig;
  const std::string archive = gzip("first\nsecond\n");
  rig.folder.write("app.log.1.gz", archive.substr(0, archive.size() - 4));
  rig.folder.write("app.log", "new\n");
  CHECK(rig.catch_up() == Lines{"second", "new"});
  rig.wait_out_the_drain();
  CHECK(rig.follower->losses().at("damaged_archive") == 1);
}

}  // namespace
}  // namespace logtrip::follow
