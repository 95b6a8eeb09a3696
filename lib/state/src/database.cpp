#include "database.hpp"

#include <limits>

namespace logtrip::state {
namespace {

// Fewer are not worth the writes, since the next alerts would take them again.
constexpr std::int64_t min_free_pages = 64;
// Bounds the time that a step takes, and the room that it needs in the write-ahead log.
constexpr std::int64_t max_pages_moved = 512;

}  // namespace

Database::KeyValueTable::KeyValueTable(sqlite::Connection& connection, const std::string& name)
    : put_(connection, "INSERT OR REPLACE INTO " + name + " (key, value) VALUES (?, ?)"),
      erase_(connection, "DELETE FROM " + name + " WHERE key = ?"),
      select_(connection, "SELECT key, value FROM " + name + " ORDER BY key") {}

void Database::KeyValueTable::load(const std::function<void(std::string_view, std::string_view)>& receive) {
  auto rows = select_.run();
  while (rows.step()) {
    receive(rows.bytes(0), rows.bytes(1));
  }
}

Database::Database(const std::optional<std::string>& path, Access access)
    : connection_(open_checked(path, access)),
      add_pack_(connection_, "INSERT OR REPLACE INTO outbox (sink, end_number, alerts) VALUES (?, ?, ?)"),
      erase_packs_(connection_, "DELETE FROM outbox WHERE sink = ? AND end_number <= ?"),
      select_packs_(connection_,
                    "SELECT end_number, alerts FROM outbox WHERE sink = ? AND end_number > ? ORDER BY end_number") {
  for (const std::string_view name : table_names) {
    tables_.emplace_back(connection_, std::string{name});
  }
  connection_.checkpoint_on_close(true);
}

void Database::load(Table table, const std::function<void(std::string_view, std::string_view)>& receive) {
  tables_.at(static_cast<std::size_t>(table)).load(receive);
}

void Database::load_packs(std::string_view sink, std::uint64_t number,
                          const std::function<bool(std::uint64_t, std::string_view)>& receive) {
  auto rows = select_packs_.run();
  rows.bind(sink).bind(number);
  for (bool wanted = true; wanted && rows.step();) {
    wanted = receive(rows.number(0), rows.bytes(1));
  }
}

void Database::commit(const std::function<void(Transaction&)>& write) {
  try {
    commit_once(write);
  } catch (const sqlite::Fault& fault) {
    if (fault.cause() != sqlite::Cause::disk) {
      throw;
    }
    // The log is empty now. To wipe what is erased would take as much room in it as the erasing frees.
    connection_.execute("PRAGMA secure_delete = FAST");
    const auto wipe_again = [this] { connection_.execute("PRAGMA secure_delete = ON"); };
    try {
      commit_once(write);
    } catch (...) {
      wipe_again();
      throw;
    }
    wipe_again();
  }
}

bool Database::shrink() {
  const std::int64_t free = connection_.number("PRAGMA freelist_count");
  const std::int64_t all = connection_.number("PRAGMA page_count");
  if (free < min_free_pages || free < all / 4) {
    return false;
  }
  // Only pages in use have to be moved.
  const std::int64_t step = all - free <= max_pages_moved ? free : max_pages_moved;
  commit([&](Transaction&) { connection_.execute("PRAGMA incremental_vacuum(" + std::to_string(step) + ")"); });
  const std::int64_t left = connection_.number("PRAGMA page_count");
  // The files get shorter only at a checkpoint. While more is to come, the log keeps its room for that.
  connection_.execute(step < free ? "PRAGMA wal_checkpoint(PASSIVE)" : "PRAGMA wal_checkpoint(TRUNCATE)");
  return step < free && left < all;
}

void Database::commit_once(const std::function<void(Transaction&)>& write) {
  try {
    connection_.execute("BEGIN IMMEDIATE");
    write(*this);
    connection_.commit();
  } catch (...) {
    connection_.recover();
    throw;
  }
}

void Database::add_pack(std::string_view sink, std::uint64_t end, std::string_view bytes) {
  add_pack_.run().bind(sink).bind(end).bind(bytes).step();
}

void Database::erase_packs_up_to(std::string_view sink, std::uint64_t end) {
  erase_packs_.run().bind(sink).bind(end).step();
}

void Database::erase_packs(std::string_view sink) { erase_packs_up_to(sink, std::numeric_limits<std::int64_t>::max()); }

}  // namespace logtrip::state
