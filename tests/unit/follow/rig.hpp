// A follower on real files, with a clock, a store and a reader that the test controls.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "folder.hpp"
#include "follow/follower.hpp"

namespace logtrip::follow {

class FakeClock final : public os::Clock {
 public:
  [[nodiscard]] TimePoint now() const override { return start_ + passed_; }
  [[nodiscard]] SteadyTime steady() const override { return SteadyTime{passed_}; }
  void advance(Duration duration) { passed_ += duration; }

 private:
  TimePoint start_ = os::SystemClock{}.now();
  Duration passed_{};
};

class FaultyFiles final : public os::SystemFileSystem {
 public:
  // Runs before each call, and gives the errno that it must fail with, or 0. Calls on descriptors have no path.
  std::function<int(std::string_view call, const std::string& path)> interfere;
  bool keeps_birth_times = true;
  std::uint64_t device_shift = 0;
  std::map<std::string, std::size_t, std::less<>> calls;

  os::Outcome<os::FileInfo> inspect(const std::string& path) override;
  os::Outcome<os::FileInfo> inspect_open(int descriptor) override;
  os::Outcome<os::Descriptor> open(const std::string& path) override;
  os::Outcome<std::size_t> read_at(int descriptor, std::uint64_t offset, std::span<char> buffer) override;
  os::Outcome<std::uint64_t> next_data(int descriptor, std::uint64_t offset) override;
  os::Outcome<std::vector<os::DirectoryEntry>> list(const std::string& directory) override;
  os::Outcome<std::string> resolve(const std::string& path) override;
  os::Outcome<int> add_watch(int watcher, const std::string& directory) override;

 private:
  int fault(std::string_view call, const std::string& path = {});
  [[nodiscard]] os::Outcome<os::FileInfo> disguise(os::Outcome<os::FileInfo> info) const;
};

using Lines = std::vector<std::string>;

// Like the engine, it delivers a line only in the commit that also stores the place after it.
class Rig : private StateWriter {
 public:
  Rig();
  Rig(const Rig&) = delete;
  Rig& operator=(const Rig&) = delete;
  ~Rig() override;

  Folder folder;
  FakeClock clock;
  FaultyFiles files;
  FollowerOptions options;
  SourceSettings source;  // with paths inside the folder; app.log at first
  std::vector<std::string> own_paths;

  std::unique_ptr<Follower> follower;
  std::map<std::string, std::string> store;
  std::vector<StreamEvent> events;
  Lines delivered;
  Lines messages;

  void start();
  void configure();
  void crash();  // loses what was not committed
  void commit();

  // One read of each ready stream. False if none was ready.
  bool take_turn(std::size_t buffer_size = 65536);

  // Polls, reads all there is and commits. Gives the lines that this delivered.
  Lines catch_up();

  [[nodiscard]] std::size_t count_messages(std::string_view text) const;
  [[nodiscard]] std::size_t open_files() const;

 private:
  struct Reader {
    std::uint64_t offset = 0;  // of `rest`
    std::string rest;
  };

  void put(std::string_view key, std::string_view value) override { store[std::string{key}] = value; }
  void erase(std::string_view key) override { store.erase(std::string{key}); }
  void take_events();

  std::map<StreamId, Reader> readers_;
  Lines uncommitted_;
};

}  // namespace logtrip::follow
