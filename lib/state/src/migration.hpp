// Brings a database that an earlier logtrip wrote up to today's format.
#pragma once

#include <string>

#include "sqlite.hpp"

namespace logtrip::state {

// The format that this logtrip writes: 1, and one more for each step of migration.
[[nodiscard]] int schema_version();

// All the steps after that version. The caller holds a transaction.
void apply_migrations(sqlite::Connection& connection, int from_version);

// Keeps a copy beside `path`, and then migrates in one transaction. Throws Error if there can be no copy.
void migrate(sqlite::Connection& connection, const std::string& path, int from_version);

}  // namespace logtrip::state
