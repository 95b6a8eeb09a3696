// The system calls that following files needs, behind an interface that tests replace to make them fail.
// None of them blocks on a special file, and none throws.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/time.hpp"
#include "os/descriptor.hpp"

namespace logtrip::os {

// A value, or the errno that came in its place.
template <typename Value>
struct [[nodiscard]] Outcome {
  Value value{};
  int error = 0;

  explicit operator bool() const { return error == 0; }
};

// Inode numbers are reused at once; the birth time, where the file system keeps one, tells most such files apart.
struct FileId {
  std::uint64_t device = 0;
  std::uint64_t inode = 0;
  TimePoint born;

  friend auto operator<=>(const FileId&, const FileId&) = default;
};

enum class FileKind { regular, directory, link, special, unknown };

struct FileInfo {
  FileKind kind = FileKind::unknown;
  FileId id;
  std::uint64_t size = 0;
  std::uint64_t links = 0;  // 0 once it is deleted
  TimePoint modified;

  friend bool operator==(const FileInfo&, const FileInfo&) = default;
};

struct DirectoryEntry {
  std::string name;
  FileKind kind = FileKind::unknown;  // of the entry itself, not of what it links to
  std::uint64_t inode = 0;            // likewise
};

struct WatchEvent {
  enum class Kind {
    written,   // the content or the attributes of `name` changed
    renamed,   // `name` came or went; with no name, the directory itself moved
    dropped,   // the watch is no more
    overflow,  // events were lost
  };

  Kind kind = Kind::written;
  int watch = -1;
  std::string name;
};

class FileSystem {
 public:
  virtual ~FileSystem() = default;

  // Follows symbolic links.
  virtual Outcome<FileInfo> inspect(const std::string& path) = 0;
  virtual Outcome<FileInfo> inspect_open(int descriptor) = 0;

  // For reading. Inspect first: even this wakes the writer of a FIFO.
  virtual Outcome<Descriptor> open(const std::string& path) = 0;

  // Fills the buffer, unless the file ends first.
  virtual Outcome<std::size_t> read_at(int descriptor, std::uint64_t offset, std::span<char> buffer) = 0;

  // The first offset at or after this one that is not in a hole. Fails with ENXIO when there is none.
  virtual Outcome<std::uint64_t> next_data(int descriptor, std::uint64_t offset) = 0;

  // In no order, and without "." and "..".
  virtual Outcome<std::vector<DirectoryEntry>> list(const std::string& directory) = 0;

  // The absolute path with no links in it.
  virtual Outcome<std::string> resolve(const std::string& path) = 0;

  // inotify. The watcher becomes readable when it has events; a directory has one watch under all of its names.
  virtual Outcome<Descriptor> open_watcher() = 0;
  virtual Outcome<int> add_watch(int watcher, const std::string& directory) = 0;
  virtual void remove_watch(int watcher, int watch) = 0;

  // Some of the waiting events; none when there are none.
  virtual Outcome<std::vector<WatchEvent>> read_events(int watcher) = 0;
};

class SystemFileSystem : public FileSystem {
 public:
  Outcome<FileInfo> inspect(const std::string& path) override;
  Outcome<FileInfo> inspect_open(int descriptor) override;
  Outcome<Descriptor> open(const std::string& path) override;
  Outcome<std::size_t> read_at(int descriptor, std::uint64_t offset, std::span<char> buffer) override;
  Outcome<std::uint64_t> next_data(int descriptor, std::uint64_t offset) override;
  Outcome<std::vector<DirectoryEntry>> list(const std::string& directory) override;
  Outcome<std::string> resolve(const std::string& path) override;
  Outcome<Descriptor> open_watcher() override;
  Outcome<int> add_watch(int watcher, const std::string& directory) override;
  void remove_watch(int watcher, int watch) override;
  Outcome<std::vector<WatchEvent>> read_events(int watcher) override;
};

}  // namespace logtrip::os
