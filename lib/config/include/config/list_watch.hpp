// Says when a config's list files have changed and are fit to be read again.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/time.hpp"
#include "settings/inputs.hpp"

namespace logtrip::config {

// It polls, since a list may be replaced in any way and on any file system.
class ListWatch {
 public:
  // The files that the path names, which count as read from this moment. Throws Error.
  std::vector<std::string> add(const settings::ListPath& list);

  // Call about once a second. True once for each change, as soon as its writer seems to be done.
  [[nodiscard]] bool take_change(SteadyTime now);

  // After reading the lists: whether they lay still meanwhile. If not, the change comes round again.
  [[nodiscard]] bool lay_still();

 private:
  struct Version {
    std::uint64_t inode = 0;  // 0 if the file is missing
    std::uint64_t size = 0;
    std::int64_t changed = 0;  // ctime, which no program can set back, and which a chmod moves too

    friend bool operator==(const Version&, const Version&) = default;
  };
  using Versions = std::map<std::string, Version>;

  [[nodiscard]] static Version version_of(const std::string& path);
  [[nodiscard]] Versions look() const;
  [[nodiscard]] bool changed_files_end_in_a_line() const;
  [[nodiscard]] bool any_file_was_cut() const;

  std::set<settings::ListPath> lists_;
  Versions taken_;
  Versions seen_;
  SteadyTime next_look_;
  SteadyTime last_change_;
  std::optional<SteadyTime> first_change_;
  bool disturbed_ = false;  // while they were being read
  bool restless_ = false;   // the latest change was taken although more were coming
};

}  // namespace logtrip::config
