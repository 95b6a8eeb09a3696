#include "directory.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>

#include "core/error.hpp"
#include "os/clock.hpp"

namespace logtrip::state {
namespace {

// The state holds log text.
constexpr mode_t directory_mode = 0750;
constexpr mode_t file_mode = 0640;

std::string make_directories(const std::string& path) {
  std::error_code fault;
  std::filesystem::path made;
  for (const auto& part : std::filesystem::absolute(path, fault)) {
    made /= part;
    if (::mkdir(made.c_str(), directory_mode) != 0 && errno != EEXIST) {
      fault.assign(errno, std::generic_category());
      break;
    }
  }
  if (fault) {
    throw system_fault("cannot make the state directory " + path, fault.value());
  }
  return made;
}

os::Descriptor open_or_create(const std::string& path) {
  os::Descriptor file{::open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, file_mode)};
  if (!file) {
    const int fault = errno;
    throw system_fault("cannot open " + path, fault);
  }
  return file;
}

void rename_if_present(const std::string& from, const std::string& to) {
  if (std::rename(from.c_str(), to.c_str()) != 0 && errno != ENOENT) {
    const int fault = errno;
    throw system_fault("cannot set the damaged " + from + " aside", fault);
  }
}

// "20310304T050607Z"
std::string compact_time() {
  std::string time = format_utc(os::SystemClock{}.now());
  time.erase(time.find('.'));
  std::erase_if(time, [](char byte) { return byte == '-' || byte == ':'; });
  return time + 'Z';
}

}  // namespace

Directory::Directory(const std::string& path) : path_(make_directories(path)), lock_(open_or_create(path_ + "/lock")) {
  if (::flock(lock_.get(), LOCK_EX | LOCK_NB) == 0) {
    return;
  }
  const int fault = errno;
  if (fault == EWOULDBLOCK) {
    throw Error{"the state directory " + path + " is locked: another logtrip is already running on it"};
  }
  throw system_fault("cannot lock the state directory " + path, fault);
}

// SQLite would make it readable by everyone; its other files take this one's mode.
void Directory::ensure_database_exists() const { open_or_create(database_path()); }

std::string Directory::move_database_aside() const {
  const std::string database = database_path();
  const std::string stem = database + ".damaged-" + compact_time();
  std::string aside = stem;
  for (int number = 2; ::access(aside.c_str(), F_OK) == 0; ++number) {
    aside = stem + '.' + std::to_string(number);
  }
  rename_if_present(database, aside);
  rename_if_present(database + "-wal", aside + "-wal");
  ::unlink((database + "-shm").c_str());  // only an index of the log, which SQLite rebuilds
  return aside;
}

}  // namespace logtrip::state
