// The files in the state directory, and the lock that makes them ours.
#pragma once

#include <string>

#include "os/descriptor.hpp"

namespace logtrip::state {

class Directory {
 public:
  // Makes it if need be, and holds its lock until destroyed. Throws Error.
  explicit Directory(const std::string& path);

  [[nodiscard]] std::string database_path() const { return path_ + "/state.db"; }

  // Neither may be called while the database is open: closing any descriptor of a file drops SQLite's locks on it.
  void ensure_database_exists() const;
  // Returns the new name.
  [[nodiscard]] std::string move_database_aside() const;

 private:
  std::string path_;
  os::Descriptor lock_;
};

}  // namespace logtrip::state
