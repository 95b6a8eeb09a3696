#include "directory.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <charconv>
#include <cstdio>
#include <filesystem>

#include "core/error.hpp"
#include "os/clock.hpp"

namespace logtrip::state {
namespace {

// The state holds log text.
constexpr mode_t directory_mode = 0750;
constexpr mode_t file_mode = 0640;

// Empty files. The first is there from before the lock is made until there is a database.
constexpr const char* first_start_name = "/first-start";
constexpr std::string_view outage_prefix = "unwritable-since-";

bool exists(const std::string& path) { return ::access(path.c_str(), F_OK) == 0; }

std::string outage_name(TimePoint since) {
  return '/' + std::string{outage_prefix} + std::to_string(since.time_since_epoch().count());
}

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

os::Descriptor open_lock(const std::string& directory) {
  if (!exists(directory + "/lock")) {
    open_or_create(directory + first_start_name);
  }
  return open_or_create(directory + "/lock");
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

Directory::Directory(const std::string& path) : path_(make_directories(path)), lock_(open_lock(path_)) {
  if (::flock(lock_.get(), LOCK_EX | LOCK_NB) == 0) {
    return;
  }
  const int fault = errno;
  if (fault == EWOULDBLOCK) {
    throw Error{"the state directory " + path + " is locked: another logtrip is already running on it"};
  }
  throw system_fault("cannot lock the state directory " + path, fault);
}

void ensure_file_exists(const std::string& path) { open_or_create(path); }

bool Directory::has_lost_database() const {
  struct stat status = {};
  const bool is_lost = ::stat(database_path().c_str(), &status) == 0 ? status.st_size == 0 : errno == ENOENT;
  return is_lost && exists(path_ + "/lock") && !exists(path_ + first_start_name);
}

void Directory::note_database_made() const { ::unlink((path_ + first_start_name).c_str()); }

void Directory::remove_database() const {
  for (const char* ending : {"-wal", "-shm", ""}) {
    ::unlink((database_path() + ending).c_str());
  }
}

std::optional<TimePoint> Directory::outage() const {
  std::error_code fault;
  for (std::filesystem::directory_iterator entry{path_, fault}, end; !fault && entry != end; entry.increment(fault)) {
    const std::string name = entry->path().filename();
    Duration::rep count = 0;
    if (name.starts_with(outage_prefix) &&
        std::from_chars(name.data() + outage_prefix.size(), name.data() + name.size(), count).ec == std::errc{}) {
      return TimePoint{Duration{count}};
    }
  }
  return std::nullopt;
}

void Directory::set_outage(std::optional<TimePoint> since) const {
  if (const std::optional<TimePoint> earlier = outage()) {
    ::unlink((path_ + outage_name(*earlier)).c_str());
  }
  if (since) {
    const os::Descriptor made{::open((path_ + outage_name(*since)).c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, file_mode)};
  }
}

std::string Directory::move_database_aside() const {
  const std::string database = database_path();
  const std::string stem = database + ".damaged-" + compact_time();
  std::string aside = stem;
  for (int number = 2; exists(aside); ++number) {
    aside = stem + '.' + std::to_string(number);
  }
  rename_if_present(database, aside);
  rename_if_present(database + "-wal", aside + "-wal");
  ::unlink((database + "-shm").c_str());  // only an index of the log, which SQLite rebuilds
  return aside;
}

}  // namespace logtrip::state
