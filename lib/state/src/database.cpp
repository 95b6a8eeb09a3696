#include "database.hpp"

#include <limits>

#include "schema.hpp"

namespace logtrip::state {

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

Database::Database(const std::optional<std::string>& path)
    : connection_(open_checked(path)),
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
    connection_.execute("BEGIN IMMEDIATE");
    write(*this);
    connection_.execute("COMMIT");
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
