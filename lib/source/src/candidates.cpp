#include "candidates.hpp"

#include <algorithm>
#include <utility>

#include "family.hpp"
#include "paths.hpp"

namespace logtrip::source {
namespace {

class Finder {
 public:
  Finder(Surroundings& around, const Log& log) : around_(around), log_(log) {}

  Candidates run() {
    find_occupant();
    // After a link is pointed elsewhere, what remains to be read is still beside its old target.
    const std::string& target = log_.is_new ? found_.target : log_.target;
    add_relatives(target);
    for (const Stream* stream : log_.streams) {
      add_stray(*stream);
    }
    if (found_.occupant && !belongs_elsewhere(log_.path, *found_.occupant)) {
      found_.files.push_back({.path = found_.target, .info = *found_.occupant, .live = true});
    }
    return std::move(found_);
  }

 private:
  std::optional<os::FileInfo> inspect(const std::string& path) {
    const os::Outcome<os::FileInfo> info = around_.files.inspect(path);
    if (!info && !means_absent(info.error)) {
      throw Fault{path, info.error};
    }
    return info && info.value.kind == os::FileKind::regular ? std::optional{info.value} : std::nullopt;
  }

  void find_occupant() {
    found_.target = log_.target;
    found_.occupant = inspect(log_.path);
    if (!found_.occupant) {
      return;
    }
    const std::string real_path = present(around_.files.resolve(log_.path));
    if (around_.own_files.includes(real_path)) {
      found_.occupant.reset();
      return;
    }
    const std::string real_directory = present(around_.directories.resolve(directory_of(log_.path)));
    found_.target = real_path == join(real_directory, name_of(log_.path)) ? log_.path : real_path;
  }

  [[nodiscard]] std::string present(os::Outcome<std::string> resolved) const {
    if (!resolved) {
      throw Fault{log_.path, means_absent(resolved.error) ? overtaken : resolved.error};
    }
    return std::move(resolved.value);
  }

  Directories::Entries list(const std::string& directory) {
    const os::Outcome<Directories::Entries> entries = around_.directories.list(directory);
    if (means_forbidden(entries.error)) {
      found_.complete = false;
    } else if (!entries && !means_absent(entries.error)) {
      throw Fault{directory, entries.error};
    }
    return entries.value;
  }

  void add_relatives(const std::string& target) {
    const std::string directory = directory_of(target);
    const Directories::Entries entries = list(directory);
    found_.signature = family_signature(entries, name_of(target));
    for (const Relative& relative : relatives(entries, name_of(target))) {
      const std::string path = join(directory, relative.name);
      const bool archive = has_archive_name(path);
      const std::optional<os::FileInfo> info = inspect(path);
      if (info && (!archive || info->size >= max_magic_size) && is_free(path, *info)) {
        const bool covered = relative.rotation && !archive && log_.source->selection.covers(path);
        found_.files.push_back({.path = path, .info = *info, .rotation = relative.rotation, .covered = covered});
      }
    }
  }

  // A file that was given a name of no known kind can still be found by its inode.
  void add_stray(const Stream& stream) {
    if (has(stream.file.id) || try_path(stream, stream.sighted) || try_path(stream, stream.location) ||
        !stream.is_active() || stream.location.empty()) {
      return;
    }
    const std::string directory = directory_of(stream.location);
    for (const os::DirectoryEntry& entry : list(directory)) {
      if (entry.inode == stream.file.id.inode && try_path(stream, join(directory, entry.name))) {
        return;
      }
    }
  }

  bool try_path(const Stream& stream, const std::string& path) {
    const std::optional<os::FileInfo> info = path.empty() ? std::nullopt : inspect(path);
    if (!info || info->id != stream.file.id || !is_free(path, *info)) {
      return false;
    }
    found_.files.push_back({.path = path, .info = *info});
    return true;
  }

  [[nodiscard]] bool has(const os::FileId& id) const {
    return (found_.occupant && found_.occupant->id == id) ||
           std::any_of(found_.files.begin(), found_.files.end(), [&](const auto& it) { return it.info.id == id; });
  }

  bool is_free(const std::string& path, const os::FileInfo& info) {
    return !has(info.id) && !belongs_elsewhere(path, info);
  }

  bool belongs_elsewhere(const std::string& path, const os::FileInfo& info) {
    const auto holder = log_.source->by_file.find(info.id);
    return holder != log_.source->by_file.end() && holder->second->log != &log_ &&
           is_held_by(around_.files, *holder->second, path);
  }

  Surroundings& around_;
  const Log& log_;
  Candidates found_;
};

}  // namespace

Candidates find_candidates(Surroundings& around, const Log& log) { return Finder{around, log}.run(); }

std::uint64_t current_signature(Directories& directories, const std::string& target) {
  const std::string directory = directory_of(target);
  const os::Outcome<Directories::Entries> entries = directories.list(directory);
  if (!entries && !means_absent(entries.error) && !means_forbidden(entries.error)) {
    throw Fault{directory, entries.error};
  }
  return family_signature(entries.value, name_of(target));
}

bool is_held_by(os::FileSystem& files, const Stream& stream, const std::string& path) {
  if (stream.content) {
    return true;  // the inode of an open file is not reused
  }
  try {
    Content content{files, path, stream.file.id, true};
    return content.packed() == stream.packed &&
           (stream.packed ? stream.print.starts_like(content) : stream.print.matches(content));
  } catch (const Fault& fault) {
    if (!means_forbidden(fault.error)) {
      throw;
    }
    return true;
  }
}

}  // namespace logtrip::source
