#include <poll.h>
#include <sys/stat.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <cerrno>

#include "core/error.hpp"
#include "rig.hpp"

namespace logtrip::follow {
namespace {

using namespace std::chrono_literals;

Lines sorted(Lines lines) {
  std::sort(lines.begin(), lines.end());
  return lines;
}

bool is_woken(const Rig& rig) {
  pollfd wake{.fd = rig.follower->wake_descriptor(), .events = POLLIN};
  return ::poll(&wake, 1, 10'000) == 1;
}

TEST_CASE("start: end skips only what a source or a new path finds at first") {
  Rig rig;
  rig.source.paths = {"*.log"};
  rig.folder.write("a.log", "\xEF\xBB\xBFskipped\n");
  rig.folder.write("b.txt", "skipped\n");
  rig.start();
  rig.commit();
  CHECK(rig.events.at(0).from.offset == 11);
  CHECK(rig.events.at(0).head == "\xEF\xBB\xBFs");

  rig.folder.write("c.log", "appeared\n");
  rig.source.paths.emplace_back("*.txt");
  GENERATE(false, true) ? rig.start() : rig.configure();
  rig.folder.append("b.txt", "added\n");
  CHECK(sorted(rig.catch_up()) == Lines{"added", "appeared"});
}

TEST_CASE("start: beginning reads plain rotations that the glob names, and no archives") {
  Rig rig;
  rig.source = {.name = "app", .paths = {"app.log*"}, .start = Start::beginning};
  rig.folder.write("app.log.2.gz", gzip("packed\n"));
  rig.folder.write("app.log.1", "old\n");
  rig.folder.write("app.log", "new\n");
  rig.folder.write("app.logs", gzip("packed under a plain name\n"));
  rig.start();
  CHECK(rig.catch_up() == Lines{"old", "new"});
}

TEST_CASE("a source that is dropped ends its streams and leaves no state") {
  Rig rig;
  rig.folder.write("app.log", "text\n");
  rig.start();
  rig.commit();
  rig.source.paths.clear();
  GENERATE(false, true) ? rig.start() : rig.configure();
  rig.catch_up();
  CHECK(rig.open_files() == 0);
  CHECK(rig.store.size() == 1);
}

TEST_CASE("a log with no files is forgotten in the end") {
  Rig rig;
  rig.folder.write("app.log", "text\n");
  rig.start();
  rig.folder.remove("app.log");
  for (int hours = 0; hours < 4; ++hours) {
    rig.catch_up();
    rig.clock.advance(1h);
  }
  CHECK(rig.store.size() == 2);
}

TEST_CASE("a directory that goes away and comes back is not read again") {
  Rig rig;
  rig.source.paths = {"disk/*.log"};
  rig.folder.write("disk/app.log", "skipped\n");
  rig.start();
  rig.folder.rename("disk", "away");
  for (int minutes = 0; minutes < 4; ++minutes) {
    rig.catch_up();
    rig.clock.advance(1min);
  }
  rig.folder.append("away/app.log", "added\n");
  rig.folder.rename("away", "disk");
  CHECK(rig.catch_up() == Lines{"added"});
}

TEST_CASE("a copy whose name says so is not read, until it differs") {
  const std::string text = std::string(2000, '=') + "\n";
  Rig rig;
  rig.source.paths = {"*.log"};
  rig.start();
  rig.folder.write("app.log", text);
  rig.catch_up();
  rig.folder.write("app-backup.log", text);
  CHECK(rig.catch_up().empty());
  rig.folder.write("app.log", "");
  rig.start();
  CHECK(rig.catch_up().empty());
  rig.folder.append("app-backup.log", "its own\n");
  CHECK(rig.catch_up() == Lines{"its own"});
}

TEST_CASE("a copy under any name goes on where its original stood, if that is truncated") {
  const std::string text = std::string(2000, '=') + "\n";
  Rig rig;
  rig.source.paths = {"*.log"};
  rig.start();
  rig.folder.write("app.log", text);
  rig.catch_up();
  rig.folder.write("other.log", text + "unread\n");
  rig.folder.write("app.log", "");
  CHECK(rig.catch_up().empty());
  rig.clock.advance(1s);
  CHECK(rig.catch_up() == Lines{"unread"});
}

TEST_CASE("two logs with the same short line are both read") {
  Rig rig;
  rig.source.paths = {"*.log"};
  rig.start();
  for (const char* name : {"a.log", "b.log"}) {
    rig.folder.write(name, "disk full\n");
    CHECK(rig.catch_up() == Lines{"disk full"});
  }
}

TEST_CASE("a file counts once, however many names it has") {
  Rig rig;
  rig.source.paths = {"*.log"};
  rig.folder.write("app.log", "");
  rig.folder.link(GENERATE("a.log", "longer.log"), "app.log");
  rig.start();
  rig.folder.append("app.log", "old\n");
  rig.folder.rename("app.log", "app.log.1");
  rig.folder.append("app.log", "new\n");
  CHECK(rig.catch_up() == Lines{"old", "new"});
}

TEST_CASE("own files are never followed, under any name") {
  Rig rig;
  rig.source.paths = {"**"};
  rig.own_paths = {rig.folder.path("alerts.json"), rig.folder.path("state")};
  rig.start();
  for (const char* name : {"alerts.json", "alerts.1.json", "alerts.json.1", "state/state.db"}) {
    rig.folder.write(name, "own\n");
  }
  rig.folder.link("a", "alerts.json");
  rig.folder.write("statement", "another's\n");
  CHECK(rig.catch_up() == Lines{"another's"});
}

TEST_CASE("a FIFO gets one warning, and is never opened") {
  Rig rig;
  REQUIRE(::mkfifo(rig.folder.path("app.log").c_str(), 0600) == 0);
  rig.start();
  rig.catch_up();
  rig.configure();
  CHECK(rig.count_messages("app.log, which is not a regular file") == 1);
  CHECK(rig.files.calls["open"] == 0);
}

TEST_CASE("an unreadable file is a problem until it is read, from where it was first seen") {
  Rig rig;
  rig.folder.write("app.log", "skipped\n");
  rig.files.interfere = [](std::string_view call, const std::string&) { return call == "open" ? EACCES : 0; };
  rig.start();
  rig.folder.append("app.log", "added\n");
  CHECK(rig.catch_up().empty());
  CHECK(rig.count_messages("app.log: Permission denied") == 1);
  CHECK(rig.follower->problems().at(0).path == rig.folder.path("app.log"));

  rig.start();
  rig.files.interfere = nullptr;
  CHECK(rig.catch_up() == Lines{"added"});
  CHECK(rig.follower->problems().empty());
}

TEST_CASE("an unreadable rotation holds up nothing, and is finished once it can be") {
  Rig rig;
  rig.folder.write("app.log", "skipped\n");
  rig.start();
  rig.files.interfere = [](std::string_view call, const std::string& path) {
    return call == "open" && path.ends_with(".1") ? EACCES : 0;
  };
  rig.folder.write("app.log.1", "skipped\nold\n");
  rig.folder.write("app.log", "new\n");
  CHECK(rig.catch_up() == Lines{"new"});
  rig.files.interfere = nullptr;
  CHECK(rig.catch_up() == Lines{"old"});
}

TEST_CASE("inotify tells of writes and new files before the poll does") {
  Rig rig;
  rig.source.paths = {"*/*.log"};
  rig.start();
  rig.folder.write("late/app.log", "1\n");
  REQUIRE(is_woken(rig));
  rig.follower->look();
  REQUIRE(rig.follower->next_look() < rig.clock.steady() + 100ms);
  rig.clock.advance(100ms);
  rig.follower->look();
  rig.take_turn();

  rig.folder.append("late/app.log", "2\n");
  REQUIRE(is_woken(rig));
  rig.follower->look();
  rig.take_turn();
  rig.commit();
  CHECK(rig.delivered == Lines{"1", "2"});
}

TEST_CASE("without watches there is one warning, and a faster poll") {
  Rig rig;
  rig.files.interfere = [](std::string_view call, const std::string&) { return call == "add_watch" ? ENOSPC : 0; };
  rig.start();
  rig.catch_up();
  CHECK(rig.count_messages("max_user_watches") == 1);
  CHECK(rig.follower->next_look() == rig.clock.steady() + 1s);
}

TEST_CASE("many files share few descriptors, and cost one call each while idle") {
  constexpr std::size_t count = 300;
  Rig rig;
  rig.source.paths = {"*.log"};
  rig.options.max_open_files = 8;
  rig.start();
  for (int round = 0; round < 2; ++round) {
    for (std::size_t index = 0; index < count; ++index) {
      rig.folder.append(std::to_string(index) + ".log", "text\n");
    }
    CHECK(rig.catch_up().size() == count);
    CHECK(rig.open_files() == 8);
  }

  rig.files.calls.clear();
  rig.follower->look_everywhere();
  CHECK(rig.files.calls["inspect"] <= count + 1);
  CHECK(rig.files.calls["open"] + rig.files.calls["read_at"] + rig.files.calls["inspect_open"] == 0);
  CHECK_FALSE(rig.follower->has_changes());
}

TEST_CASE("a deleted file is not closed to make room") {
  Rig rig;
  rig.source.paths = {"*.log"};
  rig.options.max_open_files = 1;
  rig.folder.write("a.log", "");
  rig.folder.write("b.log", "");
  rig.start();
  rig.folder.append("a.log", "1\n2\n");
  rig.follower->look_everywhere();
  rig.take_turn(2);
  rig.folder.remove("a.log");
  rig.folder.append("b.log", "3\n");
  rig.follower->look_everywhere();
  rig.take_turn(1);
  CHECK(sorted(rig.catch_up()) == Lines{"1", "2", "3"});
}

TEST_CASE("a stored value that is cut short is refused, unless a stream lacks only its digest") {
  Rig rig;
  rig.folder.write("app.log", "text\n");
  rig.start();
  rig.commit();
  std::map<std::string, std::string> older = rig.store;
  std::size_t taken = 0;
  for (const auto& [key, value] : rig.store) {
    for (std::size_t cut = 0; cut < value.size(); ++cut) {
      try {
        Follower{rig.files, rig.clock, {.use_inotify = false}}.restore(key, value.substr(0, cut));
      } catch (const Error&) {
        continue;
      }
      CHECK(key.starts_with("stream/"));
      older[key].resize(cut);
      ++taken;
    }
  }
  CHECK(taken == 1);
  rig.store = older;
  rig.folder.append("app.log", "more\n");
  rig.start();
  CHECK(rig.catch_up() == Lines{"more"});
}

}  // namespace
}  // namespace logtrip::follow
