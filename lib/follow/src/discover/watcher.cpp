#include "discover/watcher.hpp"

#include <cerrno>

#include "core/error.hpp"
#include "core/log.hpp"

namespace logtrip::follow {
namespace {

constexpr int max_batches = 32;

}  // namespace

Watcher::Watcher(os::FileSystem& files, bool enabled) : files_(files) {
  if (!enabled) {
    return;
  }
  os::Outcome<os::Descriptor> opened = files_.open_watcher();
  if (!opened) {
    warn_once("cannot use inotify (" + system_reason(opened.error) +
              "), so files are only polled; see fs.inotify.max_user_instances");
  }
  inotify_ = std::move(opened.value);
}

bool Watcher::watch(const std::string& directory, const os::FileId& id) {
  if (!inotify_) {
    return false;
  }
  if (const auto known = watches_.find(directory); known != watches_.end()) {
    if (known->second.id == id) {
      return true;
    }
    unwatch(directory);
  }
  const os::Outcome<int> added = files_.add_watch(inotify_.get(), directory.empty() ? "." : directory);
  if (added) {
    watches_[directory] = {added.value, id};
    directories_[added.value].push_back(directory);
  } else if (added.error == ENOSPC) {
    warn_once("inotify has no watches left, so some directories are only polled; raise fs.inotify.max_user_watches");
  }
  return static_cast<bool>(added);
}

void Watcher::unwatch(const std::string& directory) {
  const int number = watches_.extract(directory).mapped().number;
  std::vector<std::string>& paths = directories_[number];
  std::erase(paths, directory);
  if (paths.empty()) {
    directories_.erase(number);
    files_.remove_watch(inotify_.get(), number);
  }
}

Watcher::Hints Watcher::take() {
  Hints hints;
  for (int batch = 0; inotify_ && batch < max_batches; ++batch) {
    const os::Outcome<std::vector<os::WatchEvent>> events = files_.read_events(inotify_.get());
    if (events.value.empty()) {
      break;
    }
    for (const os::WatchEvent& event : events.value) {
      note(event, hints);
    }
  }
  return hints;
}

void Watcher::note(const os::WatchEvent& event, Hints& hints) {
  using Kind = os::WatchEvent::Kind;
  if (event.kind == Kind::overflow) {
    hints.overflowed = true;
    warn_once("inotify's queue overflowed, so every file is polled to catch up; raise fs.inotify.max_queued_events");
  }
  const auto watched = directories_.find(event.watch);
  if (watched == directories_.end()) {
    return;
  }
  for (const std::string& directory : watched->second) {
    if (event.kind == Kind::written && !event.name.empty()) {
      hints.written.emplace(directory, event.name);
    } else {
      hints.changed.insert(directory);
    }
    if (event.kind == Kind::dropped) {
      watches_.erase(directory);
    }
  }
  if (event.kind == Kind::dropped) {
    directories_.erase(watched);
  }
}

void Watcher::warn_once(const std::string& message) {
  if (warnings_.insert(message).second) {
    log::warning(message);
  }
}

}  // namespace logtrip::follow
