#include "state/store.hpp"

#include <sqlite3.h>

#include <catch2/catch.hpp>
#include <optional>

#include "surroundings.hpp"

namespace logtrip::state {
namespace {

namespace fs = std::filesystem;
using Catch::Contains;
using Rows = std::vector<std::string>;

Rows rows(Store& store, Table table = Table::cursors) {
  Rows found;
  store.load(table, [&](auto key, auto value) { found.push_back(std::string{key} + '=' + std::string{value}); });
  return found;
}

Rows packs(Store& store, std::string_view sink, std::uint64_t after, std::size_t at_most = 100) {
  Rows found;
  store.load_packs(sink, after, [&](std::uint64_t end, std::string_view bytes) {
    found.push_back(std::to_string(end) + '=' + std::string{bytes});
    return found.size() < at_most;
  });
  return found;
}

void put(Store& store, std::string_view key, std::string_view value, Table table = Table::cursors) {
  store.commit([&](Transaction& transaction) { transaction.writer(table).put(key, value); });
}

void make_state(const Scratch& scratch) {
  Store store = Store::open(scratch.root());
  put(store, "a", "1");
}

void run_sql(const Scratch& scratch, const char* sql) {
  sqlite3* database = nullptr;
  sqlite3_open(scratch.path("state.db").c_str(), &database);
  const int code = sqlite3_exec(database, sql, nullptr, nullptr, nullptr);
  sqlite3_close(database);
  REQUIRE(code == SQLITE_OK);
}

TEST_CASE("values are any bytes, kept by table and loaded in the order of their keys") {
  using namespace std::string_literals;
  Store store = Store::in_memory();
  put(store, "\xff", "high");
  put(store, "b", "replaced");
  put(store, "b", "x\0y"s);
  put(store, {}, {});
  put(store, "gone", "1");
  put(store, "b", "other", Table::rules);
  store.commit([](Transaction& transaction) { transaction.writer(Table::cursors).erase("gone"); });

  CHECK(rows(store) == Rows{"=", "b=x\0y"s, "\xff=high"});
  CHECK(rows(store, Table::rules) == Rows{"b=other"});
  CHECK(rows(store, Table::engine).empty());
}

TEST_CASE("packs are kept by sink, oldest first") {
  Store store = Store::in_memory();
  store.commit([](Transaction& transaction) {
    transaction.add_pack("one", 10, "c");
    transaction.add_pack("one", 2, "a");
    transaction.add_pack("one", 9, "b");
    transaction.add_pack("two", 2, "z");
  });
  CHECK(packs(store, "one", 1) == Rows{"2=a", "9=b", "10=c"});
  CHECK(packs(store, "one", 2, 1) == Rows{"9=b"});

  store.commit([](Transaction& transaction) { transaction.erase_packs_up_to("one", 9); });
  CHECK(packs(store, "one", 0) == Rows{"10=c"});
  store.commit([](Transaction& transaction) { transaction.erase_packs("one"); });
  CHECK(packs(store, "one", 0).empty());
  CHECK(packs(store, "two", 0) == Rows{"2=z"});
}

TEST_CASE("a commit that throws writes nothing") {
  Store store = Store::in_memory();
  CHECK_THROWS_WITH(store.commit([](Transaction& transaction) {
    transaction.writer(Table::cursors).put("a", "1");
    transaction.add_pack("one", 1, "a");
    throw Error{"halfway"};
  }),
                    "halfway");
  put(store, "b", "2");
  CHECK(rows(store) == Rows{"b=2"});
  CHECK(packs(store, "one", 0).empty());
}

TEST_CASE("a commit outlasts a close and a crash") {
  const Scratch scratch;
  make_state(scratch);
  Store store = Store::open(scratch.root());
  put(store, "b", "2");

  // A crash leaves the files as they are while the store is open.
  const Scratch crashed;
  for (const char* name : {"state.db", "state.db-wal"}) {
    crashed.write(name, scratch.read(name));
  }
  Store recovered = Store::open(crashed.root());
  CHECK(rows(recovered) == Rows{"a=1", "b=2"});
}

TEST_CASE("the directory is made, and closed to other users") {
  const Scratch scratch;
  const Store store = Store::open(scratch.path("deep/down/"));
  for (const char* name : {"deep/down", "deep/down/state.db", "deep/down/state.db-wal"}) {
    CAPTURE(name);
    CHECK((fs::status(scratch.path(name)).permissions() & fs::perms::others_all) == fs::perms::none);
  }
}

TEST_CASE("a directory that cannot be made is named") {
  const Scratch scratch;
  scratch.write("file", "");
  CHECK_THROWS_WITH(Store::open(scratch.path("file/below")), Contains(scratch.path("file/below")));
}

TEST_CASE("a directory serves one store at a time") {
  const Scratch scratch;
  std::optional<Store> first = Store::open(scratch.root());
  CHECK_THROWS_WITH(Store::open(scratch.root()), Contains(scratch.root()) && Contains("already running"));
  put(*first, "a", "1");
  first.reset();
  CHECK_NOTHROW(Store::open(scratch.root()));
}

TEST_CASE("a newer version's state is refused and left as it is") {
  const Scratch scratch;
  make_state(scratch);
  run_sql(scratch, "PRAGMA user_version = 9999");
  const std::string before = scratch.read("state.db");
  CHECK_THROWS_WITH(Store::open(scratch.root()), Contains("newer"));
  CHECK(scratch.read("state.db") == before);
  CHECK(scratch.names_starting("state.db") == Rows{"state.db"});
}

void make_version_1(const Scratch& scratch) {
  make_state(scratch);
  run_sql(scratch, "PRAGMA auto_vacuum = NONE; VACUUM; PRAGMA user_version = 1");
}

// Where the file's header has it.
char version_in(const std::string& database) { return database.at(63); }

void add_packs(Store& store, std::uint64_t from, std::uint64_t to) {
  store.commit([&](Transaction& transaction) {
    for (std::uint64_t end = from; end < to; ++end) {
      transaction.add_pack("one", end, std::string(100'000, 'x'));
    }
  });
}

TEST_CASE("an older state is migrated once, and a copy is kept") {
  const Scratch scratch;
  const Messages messages;
  make_version_1(scratch);
  for (int start = 0; start < 2; ++start) {
    Store store = Store::open(scratch.root());
    CHECK(rows(store) == Rows{"a=1"});
    CHECK(store.generation() == 0);
  }
  CHECK(messages.holding("migrated") == 1);
  CHECK(scratch.names_starting("state.db") == Rows{"state.db", "state.db.version-1"});
  CHECK(version_in(scratch.read("state.db")) == 2);
  CHECK(version_in(scratch.read("state.db.version-1")) == 1);
  CHECK((fs::status(scratch.path("state.db.version-1")).permissions() & fs::perms::others_all) == fs::perms::none);

  const Scratch copy;
  copy.write("state.db", scratch.read("state.db.version-1"));
  Store kept = Store::open(copy.root());
  CHECK(rows(kept) == Rows{"a=1"});
}

TEST_CASE("an older state is left as it is when there is no room for its copy") {
  const Scratch scratch;
  make_version_1(scratch);
  const std::string before = scratch.read("state.db");
  const auto open_on_full_disk = [&] {
    const FullDisk full{0};
    return Store::open(scratch.root());
  };
  CHECK_THROWS_WITH(open_on_full_disk(), Contains("cannot keep a copy"));
  CHECK(scratch.read("state.db") == before);
  CHECK(scratch.names_starting("state.db.").empty());
}

TEST_CASE("a database that was emptied or removed is a loss, and a first start is none") {
  const Scratch scratch;
  const Messages messages;
  std::optional<Store> store = Store::open(scratch.root());
  put(*store, "a", "1");
  CHECK(store->generation() == 0);
  const bool while_open = GENERATE(false, true);
  if (!while_open) {
    store.reset();
  }
  SECTION("emptied") { scratch.write("state.db", ""); }
  SECTION("removed") { fs::remove(scratch.path("state.db")); }
  if (while_open) {
    CHECK_THROWS_AS(put(*store, "a", "2"), Damaged);
  } else {
    store = Store::open(scratch.root());
  }
  put(*store, "b", "2");
  CHECK(rows(*store) == Rows{"b=2"});
  CHECK(store->generation() == 1);
  CHECK(messages.holding("removed or emptied") == 1);
}

TEST_CASE("the files shrink when the queue has drained") {
  const Scratch scratch;
  const Messages messages;
  if (GENERATE(false, true)) {
    make_version_1(scratch);
  }
  Store store = Store::open(scratch.root());
  const auto size_after_erasing = [&](std::uint64_t end) {
    store.commit([&](Transaction& transaction) { transaction.erase_packs_up_to("one", end); });
    while (store.shrink()) {
    }
    return fs::file_size(scratch.path("state.db"));
  };
  add_packs(store, 1, 101);
  CHECK(size_after_erasing(70) < 4'500'000);
  CHECK(packs(store, "one", 0).size() == 30);
  CHECK(size_after_erasing(100) + fs::file_size(scratch.path("state.db-wal")) < 100'000);
}

TEST_CASE("a queue that has filled the disk can still be erased") {
  const Scratch scratch;
  Store store = Store::open(scratch.root());
  std::uint64_t end = 1;
  const auto fill_and_erase = [&] {
    const FullDisk full{1'000'000};
    try {
      for (; end < 100; ++end) {
        add_packs(store, end, end + 1);
      }
    } catch (const Error&) {
      store.commit([](Transaction& transaction) { transaction.erase_packs("one"); });
      add_packs(store, end, end + 1);
    }
  };
  CHECK_NOTHROW(fill_and_erase());
  CHECK(end == 10);
  CHECK(packs(store, "one", 0).size() == 1);
}

TEST_CASE("a store opens on a full disk, and remembers an outage there") {
  const Scratch scratch;
  make_state(scratch);
  const TimePoint since{std::chrono::hours{500'000}};
  std::optional<Store> store;
  {
    const FullDisk full{0};
    Store::open(scratch.root()).set_outage(since);
    store = Store::open(scratch.root());
  }
  CHECK(rows(*store) == Rows{"a=1"});
  CHECK(store->outage() == since);
  put(*store, "b", "2");
  CHECK(rows(*store) == Rows{"a=1", "b=2"});
  run_sql(scratch, "SELECT * FROM cursors");
  store->set_outage(std::nullopt);
  CHECK_FALSE(store->outage());
}

TEST_CASE("a damaged database is kept under another name") {
  const Scratch scratch;
  const Messages messages;
  make_state(scratch);
  const std::string sound = scratch.read("state.db");
  SECTION("not a database") { scratch.write("state.db", std::string(5000, 'x')); }
  SECTION("cut short") { scratch.write("state.db", sound.substr(0, sound.size() / 2)); }
  SECTION("a page overwritten") { scratch.write("state.db", std::string{sound}.replace(4096, 64, 64, 'x')); }
  SECTION("a table missing") { run_sql(scratch, "DROP TABLE rules"); }
  SECTION("another program's") { run_sql(scratch, "PRAGMA user_version = 0"); }
  const std::string damaged = scratch.read("state.db");

  Store store = Store::open(scratch.root());
  put(store, "b", "2");
  CHECK(rows(store) == Rows{"b=2"});
  CHECK(store.generation() == 1);
  CHECK(messages.holding("state.db is damaged") == 1);
  const Rows kept = scratch.names_starting("state.db.damaged-");
  REQUIRE(kept.size() == 1);
  CHECK(scratch.read(kept.front()) == damaged);
}

TEST_CASE("setting aside twice keeps both databases, with their last commits") {
  const Scratch scratch;
  const Messages messages;
  Store store = Store::open(scratch.root());
  for (const char* value : {"1", "2"}) {
    put(store, "a", value);
    store.set_aside("a value makes no sense");
    CHECK(rows(store).empty());
  }
  CHECK(store.generation() == 2);
  CHECK(messages.holding("a value makes no sense") == 2);

  Rows found;
  for (const std::string& name : scratch.names_starting("state.db.damaged-")) {
    if (!name.ends_with("-wal")) {
      const Scratch copy;
      copy.write("state.db", scratch.read(name));
      copy.write("state.db-wal", scratch.read(name + "-wal"));
      Store kept = Store::open(copy.root());
      found.push_back(rows(kept).at(0));
    }
  }
  CHECK(found == Rows{"a=1", "a=2"});
}

TEST_CASE("a full disk keeps the last good state, and the commit can be made again") {
  const Scratch scratch;
  Store store = Store::open(scratch.root());
  put(store, "a", "1");
  const auto put_on_full_disk = [&] {
    const FullDisk full{0};
    put(store, "a", "2");
  };
  CHECK_THROWS_WITH(put_on_full_disk(), Contains("cannot write " + scratch.path("state.db")));
  CHECK_THROWS_AS(put_on_full_disk(), Error);
  CHECK(rows(store) == Rows{"a=1"});
  CHECK(store.generation() == 0);
  put(store, "a", "2");
  CHECK(rows(store) == Rows{"a=2"});
}

}  // namespace
}  // namespace logtrip::state
