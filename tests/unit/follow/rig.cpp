#include "rig.hpp"

#include <algorithm>
#include <filesystem>
#include <stdexcept>

#include "core/log.hpp"

namespace logtrip::follow {
namespace {

void expect(bool condition, const char* promise) {
  if (!condition) {
    throw std::logic_error{promise};
  }
}

}  // namespace

int FaultyFiles::fault(std::string_view call, const std::string& path) {
  ++calls[std::string{call}];
  return interfere ? interfere(call, path) : 0;
}

os::Outcome<os::FileInfo> FaultyFiles::disguise(os::Outcome<os::FileInfo> info) const {
  info.value.id.born = keeps_birth_times ? info.value.id.born : TimePoint{};
  info.value.id.device += device_shift;
  return info;
}

os::Outcome<os::FileInfo> FaultyFiles::inspect(const std::string& path) {
  const int error = fault("inspect", path);
  return error != 0 ? os::Outcome<os::FileInfo>{.error = error} : disguise(SystemFileSystem::inspect(path));
}

os::Outcome<os::FileInfo> FaultyFiles::inspect_open(int descriptor) {
  const int error = fault("inspect_open");
  return error != 0 ? os::Outcome<os::FileInfo>{.error = error} : disguise(SystemFileSystem::inspect_open(descriptor));
}

os::Outcome<os::Descriptor> FaultyFiles::open(const std::string& path) {
  const int error = fault("open", path);
  return error != 0 ? os::Outcome<os::Descriptor>{.error = error} : SystemFileSystem::open(path);
}

os::Outcome<std::size_t> FaultyFiles::read_at(int descriptor, std::uint64_t offset, std::span<char> buffer) {
  const int error = fault("read_at");
  return error != 0 ? os::Outcome<std::size_t>{.error = error} : SystemFileSystem::read_at(descriptor, offset, buffer);
}

os::Outcome<std::uint64_t> FaultyFiles::next_data(int descriptor, std::uint64_t offset) {
  const int error = fault("next_data");
  return error != 0 ? os::Outcome<std::uint64_t>{.error = error} : SystemFileSystem::next_data(descriptor, offset);
}

os::Outcome<std::vector<os::DirectoryEntry>> FaultyFiles::list(const std::string& directory) {
  const int error = fault("list", directory);
  return error != 0 ? os::Outcome<std::vector<os::DirectoryEntry>>{.error = error} : SystemFileSystem::list(directory);
}

os::Outcome<std::string> FaultyFiles::resolve(const std::string& path) {
  const int error = fault("resolve", path);
  return error != 0 ? os::Outcome<std::string>{.error = error} : SystemFileSystem::resolve(path);
}

os::Outcome<int> FaultyFiles::add_watch(int watcher, const std::string& directory) {
  const int error = fault("add_watch", directory);
  return error != 0 ? os::Outcome<int>{.error = error} : SystemFileSystem::add_watch(watcher, directory);
}

Rig::Rig() : source{.name = "app", .paths = {"app.log"}} {
  log::redirect([this](log::Level, std::string_view message) { messages.emplace_back(message); });
}

Rig::~Rig() { log::redirect({}); }

void Rig::start() {
  crash();
  follower = std::make_unique<Follower>(files, clock, options);
  for (const auto& [key, value] : store) {
    follower->restore(key, value);
  }
  configure();
}

void Rig::configure() {
  SourceSettings absolute = source;
  for (std::string& path : absolute.paths) {
    path = folder.path(path);
  }
  for (std::string& path : absolute.rotated) {
    path = folder.path(path);
  }
  follower->configure({&absolute, 1}, own_paths);
  take_events();
}

void Rig::crash() {
  follower.reset();
  readers_.clear();
  uncommitted_.clear();
}

void Rig::commit() {
  if (follower->has_changes()) {
    follower->save(*this);
    follower->mark_saved();
  }
  delivered.insert(delivered.end(), uncommitted_.begin(), uncommitted_.end());
  uncommitted_.clear();
}

void Rig::take_events() {
  for (const StreamEvent& event : follower->take_events()) {
    events.push_back(event);
    if (event.kind == StreamEvent::Kind::began) {
      expect(readers_.emplace(event.id, Reader{event.from.offset}).second, "a stream begins only if it is not going");
      continue;
    }
    expect(readers_.contains(event.id), "a stream ends only if it is going");
    const Reader reader = readers_.extract(event.id).mapped();
    if (reader.rest.find_first_not_of('\0') != std::string::npos) {
      uncommitted_.push_back(reader.rest);
    }
    follower->settle(event.id, {.offset = reader.offset + reader.rest.size()});
  }
}

bool Rig::take_turn(std::size_t buffer_size) {
  take_events();
  const std::vector<StreamId> ready = follower->ready();
  std::string buffer(buffer_size, '\0');
  for (const StreamId id : ready) {
    if (const std::size_t size = follower->read(id, buffer); size > 0) {
      Reader& reader = readers_.at(id);
      reader.rest.append(buffer, 0, size);
      expect(reader.offset + reader.rest.size() == follower->status(id).offset, "offsets have no gaps");
      std::size_t start = 0;
      for (std::size_t end = 0; (end = reader.rest.find('\n', start)) != std::string::npos; start = end + 1) {
        start = reader.rest.find_first_not_of('\0', start);
        uncommitted_.push_back(reader.rest.substr(start, end - start));
      }
      reader.rest.erase(0, start);
      reader.offset += start;
      follower->settle(id, {.offset = reader.offset});
    }
    take_events();
  }
  return !ready.empty();
}

Lines Rig::catch_up() {
  const auto before = static_cast<std::ptrdiff_t>(delivered.size());
  follower->look_everywhere();
  for (int turns = 0; take_turn(); ++turns) {
    expect(turns < 10'000, "reading comes to an end");
  }
  commit();
  return {delivered.begin() + before, delivered.end()};
}

std::size_t Rig::count_messages(std::string_view text) const {
  return static_cast<std::size_t>(std::count_if(messages.begin(), messages.end(), [&](const std::string& message) {
    return message.find(text) != std::string::npos;
  }));
}

std::size_t Rig::open_files() const {
  std::size_t count = 0;
  for (const auto& entry : std::filesystem::directory_iterator{"/proc/self/fd"}) {
    std::error_code ignored;
    count += std::filesystem::read_symlink(entry, ignored).string().starts_with(folder.path("")) ? 1U : 0U;
  }
  return count;
}

}  // namespace logtrip::follow
