// Directory listings, read again only when the directory's modification time says that they may have changed.
#pragma once

#include <chrono>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "os/file_system.hpp"

namespace logtrip::follow {

// Within one round, each directory is inspected and listed once at most. Results are valid until the next round.
class Directories {
 public:
  using Entries = std::span<const os::DirectoryEntry>;

  explicit Directories(os::FileSystem& files) : files_(files) {}

  void next_round() { ++round_; }

  // Fails with ENOTDIR for anything but a directory.
  os::Outcome<os::FileId> identify(const std::string& directory);
  os::Outcome<std::string> resolve(const std::string& directory);

  // Sorted by name.
  os::Outcome<Entries> list(const std::string& directory);

  // Drops what nobody has asked for since the last call, which bounds the table by what the patterns reach.
  void forget_unused();

 private:
  struct Directory {
    std::uint64_t inspected_round = 0;
    std::uint64_t listed_round = 0;
    bool used = false;
    int error = 0;
    os::FileInfo info;
    std::chrono::steady_clock::time_point unchanged_since;
    bool listing_is_final = false;  // any later change will alter `info`
    std::vector<os::DirectoryEntry> entries;
    std::string real_path;
  };

  Directory& inspect(const std::string& directory);

  os::FileSystem& files_;
  std::unordered_map<std::string, Directory> directories_;
  std::uint64_t round_ = 1;
};

[[nodiscard]] Directories::Entries with_prefix(Directories::Entries entries, std::string_view prefix);

}  // namespace logtrip::follow
