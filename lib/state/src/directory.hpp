// The files in the state directory, and the lock that makes them ours.
#pragma once

#include <optional>
#include <string>

#include "core/time.hpp"
#include "os/descriptor.hpp"

namespace logtrip::state {

// SQLite would make a file readable by everyone; the ones that it adds take the database's mode. Throws Error.
void ensure_file_exists(const std::string& path);

class Directory {
 public:
  // Makes it if need be, and holds its lock until destroyed. Throws Error.
  explicit Directory(const std::string& path);

  [[nodiscard]] std::string database_path() const { return path_ + "/state.db"; }

  // The directory has had a database, and somebody has removed or emptied that.
  [[nodiscard]] bool has_lost_database() const;
  void note_database_made() const;

  // As in Store.
  [[nodiscard]] std::optional<TimePoint> outage() const;
  void set_outage(std::optional<TimePoint> since) const;

  // None may be called while the database is open: closing any descriptor of a file drops SQLite's locks on it.
  void ensure_database_exists() const { ensure_file_exists(database_path()); }
  void remove_database() const;
  // Returns the new name.
  [[nodiscard]] std::string move_database_aside() const;

 private:
  std::string path_;
  os::Descriptor lock_;
};

}  // namespace logtrip::state
