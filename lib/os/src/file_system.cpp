#include "os/file_system.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <climits>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <string_view>

#include "core/size.hpp"

namespace logtrip::os {
namespace {

constexpr std::uint32_t name_events = IN_CREATE | IN_DELETE | IN_MOVED_FROM | IN_MOVED_TO | IN_MOVE_SELF;
constexpr std::uint32_t write_events = IN_MODIFY | IN_ATTRIB;
constexpr std::size_t event_buffer_size = 32 * kibibyte;

TimePoint to_time(const statx_timestamp& stamp) {
  // A file's times can be set to anything, and sums of them must not overflow.
  constexpr std::int64_t limit = 10 * std::chrono::duration_cast<std::chrono::seconds>(max_duration).count();
  const std::chrono::seconds seconds{std::clamp<std::int64_t>(stamp.tv_sec, -limit, limit)};
  return TimePoint{seconds + std::chrono::floor<Duration>(std::chrono::nanoseconds{stamp.tv_nsec})};
}

FileKind kind_of_mode(unsigned mode) {
  if (S_ISREG(mode)) {
    return FileKind::regular;
  }
  return S_ISDIR(mode) ? FileKind::directory : FileKind::special;
}

FileKind kind_of_entry(unsigned char type) {
  switch (type) {
    case DT_REG: return FileKind::regular;
    case DT_DIR: return FileKind::directory;
    case DT_LNK: return FileKind::link;
    case DT_UNKNOWN: return FileKind::unknown;
    default: return FileKind::special;
  }
}

WatchEvent::Kind kind_of_event(std::uint32_t mask) {
  if ((mask & IN_Q_OVERFLOW) != 0) {
    return WatchEvent::Kind::overflow;
  }
  if ((mask & IN_IGNORED) != 0) {
    return WatchEvent::Kind::dropped;
  }
  return (mask & name_events) != 0 ? WatchEvent::Kind::renamed : WatchEvent::Kind::written;
}

Outcome<FileInfo> inspect_at(int directory, const char* path, int flags) {
  struct statx found = {};
  if (::statx(directory, path, flags, STATX_BASIC_STATS | STATX_BTIME, &found) != 0) {
    return {.error = errno};
  }
  const TimePoint born = (found.stx_mask & STATX_BTIME) != 0 ? to_time(found.stx_btime) : TimePoint{};
  return {FileInfo{
      .kind = kind_of_mode(found.stx_mode),
      .id = {.device = makedev(found.stx_dev_major, found.stx_dev_minor), .inode = found.stx_ino, .born = born},
      .size = found.stx_size,
      .links = found.stx_nlink,
      .modified = to_time(found.stx_mtime),
  }};
}

Outcome<Descriptor> own(int descriptor) {
  if (descriptor < 0) {
    return {.error = errno};
  }
  return {Descriptor{descriptor}};
}

struct DirectoryCloser {
  void operator()(DIR* directory) const { ::closedir(directory); }
};

}  // namespace

Outcome<FileInfo> SystemFileSystem::inspect(const std::string& path) { return inspect_at(AT_FDCWD, path.c_str(), 0); }

Outcome<FileInfo> SystemFileSystem::inspect_open(int descriptor) { return inspect_at(descriptor, "", AT_EMPTY_PATH); }

Outcome<Descriptor> SystemFileSystem::open(const std::string& path) {
  return own(::open(path.c_str(), O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC));
}

Outcome<std::size_t> SystemFileSystem::read_at(int descriptor, std::uint64_t offset, std::span<char> buffer) {
  std::size_t filled = 0;
  while (filled < buffer.size()) {
    const std::span<char> room = buffer.subspan(filled);
    const ssize_t count = ::pread(descriptor, room.data(), room.size(), static_cast<off_t>(offset + filled));
    if (count == 0) {
      break;
    }
    if (count > 0) {
      filled += static_cast<std::size_t>(count);
    } else if (errno != EINTR) {
      return {.error = errno};
    }
  }
  return {filled};
}

Outcome<std::uint64_t> SystemFileSystem::next_data(int descriptor, std::uint64_t offset) {
  const off_t found = ::lseek(descriptor, static_cast<off_t>(offset), SEEK_DATA);
  if (found < 0) {
    return {.error = errno};
  }
  return {static_cast<std::uint64_t>(found)};
}

Outcome<std::vector<DirectoryEntry>> SystemFileSystem::list(const std::string& directory) {
  const std::unique_ptr<DIR, DirectoryCloser> stream{::opendir(directory.c_str())};
  if (!stream) {
    return {.error = errno};
  }
  std::vector<DirectoryEntry> entries;
  while (true) {
    errno = 0;
    const dirent* entry = ::readdir(stream.get());
    if (entry == nullptr && errno != 0) {
      return {.error = errno};
    }
    if (entry == nullptr) {
      return {std::move(entries)};
    }
    const std::string_view name = entry->d_name;
    if (name != "." && name != "..") {
      entries.push_back({std::string{name}, kind_of_entry(entry->d_type), entry->d_ino});
    }
  }
}

Outcome<std::string> SystemFileSystem::resolve(const std::string& path) {
  std::array<char, PATH_MAX> resolved{};
  if (::realpath(path.c_str(), resolved.data()) == nullptr) {
    return {.error = errno};
  }
  return {resolved.data()};
}

Outcome<Descriptor> SystemFileSystem::open_watcher() { return own(::inotify_init1(IN_NONBLOCK | IN_CLOEXEC)); }

Outcome<int> SystemFileSystem::add_watch(int watcher, const std::string& directory) {
  const int watch = ::inotify_add_watch(watcher, directory.c_str(), name_events | write_events | IN_ONLYDIR);
  if (watch < 0) {
    return {.error = errno};
  }
  return {watch};
}

void SystemFileSystem::remove_watch(int watcher, int watch) { ::inotify_rm_watch(watcher, watch); }

Outcome<std::vector<WatchEvent>> SystemFileSystem::read_events(int watcher) {
  std::array<char, event_buffer_size> buffer;
  const ssize_t count = ::read(watcher, buffer.data(), buffer.size());
  if (count < 0) {
    return {.error = errno == EAGAIN || errno == EINTR ? 0 : errno};
  }

  std::vector<WatchEvent> events;
  std::string_view rest{buffer.data(), static_cast<std::size_t>(count)};
  while (rest.size() >= sizeof(inotify_event)) {
    inotify_event header{};
    std::memcpy(&header, rest.data(), sizeof header);
    const std::string_view padded_name = rest.substr(sizeof header, header.len);
    events.push_back(
        {kind_of_event(header.mask), header.wd, std::string{padded_name.substr(0, padded_name.find('\0'))}});
    rest.remove_prefix(sizeof header + padded_name.size());
  }
  return {std::move(events)};
}

}  // namespace logtrip::os
