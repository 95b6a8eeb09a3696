#include "config/list_watch.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <array>

#include "core/error.hpp"
#include "follow/glob.hpp"
#include "os/file_system.hpp"
#include "settings/paths.hpp"

namespace logtrip::config {
namespace {

constexpr Duration look_period = std::chrono::milliseconds{500};
constexpr Duration short_calm = std::chrono::seconds{2};
// Leaves time to notice and to load, within the 10 s that we promise.
constexpr Duration long_calm = std::chrono::seconds{6};

follow::GlobResult files_of(const settings::ListPath& list) {
  if (!list.is_glob) {
    return {.paths = {list.path}};
  }
  follow::GlobResult found = follow::expand_glob(list.path);
  std::erase_if(found.paths, settings::is_directory);
  return found;
}

bool is_line_end_at(const std::string& path, std::uint64_t offset) {
  os::SystemFileSystem files;
  const auto file = files.open(path);
  std::array<char, 1> byte{};
  return file && files.read_at(file.value.get(), offset, byte) && byte[0] == '\n';
}

}  // namespace

ListWatch::Version ListWatch::version_of(const std::string& path) {
  struct stat status = {};
  if (::stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) {
    return {};
  }
  return {.inode = status.st_ino,
          .size = static_cast<std::uint64_t>(status.st_size),
          .changed = status.st_ctim.tv_sec * std::nano::den + status.st_ctim.tv_nsec};
}

std::vector<std::string> ListWatch::add(const settings::ListPath& list) {
  follow::GlobResult found = files_of(list);
  if (!found.error.empty()) {
    throw Error{found.error};
  }
  lists_.insert(list);
  for (const std::string& path : found.paths) {
    taken_.emplace(path, version_of(path));
  }
  return std::move(found.paths);
}

ListWatch::Versions ListWatch::look() const {
  Versions versions;
  for (const settings::ListPath& list : lists_) {
    for (const std::string& path : files_of(list).paths) {
      versions.emplace(path, version_of(path));
    }
  }
  return versions;
}

bool ListWatch::changed_files_end_in_a_line() const {
  return std::ranges::all_of(seen_, [&](const auto& file) {
    const auto& [path, version] = file;
    const auto before = taken_.find(path);
    return (before != taken_.end() && before->second == version) ||
           (version.size > 0 && is_line_end_at(path, version.size - 1));
  });
}

bool ListWatch::any_file_was_cut() const {
  return std::ranges::any_of(seen_, [&](const auto& file) {
    const auto before = taken_.find(file.first);
    return before != taken_.end() && before->second.inode == file.second.inode &&
           before->second.size > file.second.size;
  });
}

bool ListWatch::take_change(SteadyTime now) {
  if (now < next_look_) {
    return false;
  }
  next_look_ = now + look_period;
  if (Versions versions = look(); versions != seen_) {
    seen_ = std::move(versions);
    last_change_ = now;
  }
  if (seen_ == taken_ && !disturbed_) {
    first_change_.reset();
    return false;
  }
  first_change_ = first_change_.value_or(now);
  // A download that stalls leaves nothing, or half a line.
  const bool seems_whole = changed_files_end_in_a_line();
  const bool calm = now - last_change_ >= (seems_whole ? short_calm : long_calm);
  // A list that is added to all the time never calms down. One that is being written anew is still shorter.
  restless_ = !calm && now - *first_change_ >= long_calm && seems_whole && !any_file_was_cut();
  if (!calm && !restless_) {
    return false;
  }
  taken_ = seen_;
  first_change_.reset();
  return true;
}

bool ListWatch::lay_still() {
  disturbed_ = !restless_ && look() != taken_;
  return !disturbed_;
}

}  // namespace logtrip::config
