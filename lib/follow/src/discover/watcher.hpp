// inotify on directories, by path. All that it says is a hint: without it, only the delay grows.
#pragma once

#include <set>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "os/file_system.hpp"

namespace logtrip::follow {

class Watcher {
 public:
  struct Hints {
    std::set<std::pair<std::string, std::string>> written;  // a directory, and a name in it
    std::set<std::string> changed;                          // directories in which names came or went
    bool overflowed = false;
  };

  Watcher(os::FileSystem& files, bool enabled);

  [[nodiscard]] int descriptor() const { return inotify_.get(); }

  // False if the directory can only be polled. Cheap for one that is watched already.
  bool watch(const std::string& directory, const os::FileId& id);

  template <typename Predicate>
  void keep_only(Predicate wanted) {
    for (auto it = watches_.begin(); it != watches_.end();) {
      const std::string directory = (it++)->first;
      if (!wanted(directory)) {
        unwatch(directory);
      }
    }
  }

  // Takes a bounded number of events; the descriptor stays readable if there are more.
  [[nodiscard]] Hints take();

 private:
  struct Watch {
    int number = -1;
    os::FileId id;
  };

  void unwatch(const std::string& directory);
  void note(const os::WatchEvent& event, Hints& hints);
  void warn_once(const std::string& message);

  os::FileSystem& files_;
  os::Descriptor inotify_;
  std::unordered_map<std::string, Watch> watches_;
  std::unordered_map<int, std::vector<std::string>> directories_;  // links give one directory several paths
  std::set<std::string> warnings_;                                 // of three kinds
};

}  // namespace logtrip::follow
