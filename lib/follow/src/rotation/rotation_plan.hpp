// Works out where each stream of a log is now, and which files hold content that no stream has.
//
// The plan comes from the files as they are, never from the events that led there, so it is the same whether the
// follower watched a rotation, was behind, or was down for several. Making it changes nothing.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "rotation/candidates.hpp"

namespace logtrip::follow {

struct RotationPlan {
  struct StreamLocation {
    Stream* stream = nullptr;
    Candidate* file = nullptr;
    bool packed = false;
    bool held = false;                 // by its descriptor alone
    bool overwritten = false;          // its old file has other content now
    bool set_aside = false;            // its file is deleted or has a backup's name, as when an editor saves
    bool grown = false;                // the file has more than the stream gave out
    std::optional<Fingerprint> print;  // a better one for this file
    std::optional<Fingerprint> copied;
    std::optional<Fingerprint> left_behind;  // of all of the open file that `file` has replaced

    [[nodiscard]] bool is_lost() const { return file == nullptr && !held; }
  };

  struct Arrival {
    Candidate* file = nullptr;
    bool packed = false;
    Fingerprint print;
    Fingerprint copied;
    std::uint64_t start = 0;
    Digest digest;
  };

  Candidates candidates;
  std::vector<StreamLocation> streams;  // in the log's order
  std::vector<Arrival> arrivals;        // oldest first
  std::vector<std::string> new_series;  // files that show where else the log's rotations go
  FileNumbers copies;
  std::vector<std::pair<std::string, os::FileInfo>> undecided;
  TimePoint horizon;
  bool final = true;  // false if some file must be judged again, even if nothing changes
  std::optional<Fault> refusal;
};

// Throws Fault, also when the files changed meanwhile.
[[nodiscard]] RotationPlan plan_rotation(FollowerContext& context, const Log& log);

// Some tools keep only the seconds of a time when they compress a file.
[[nodiscard]] inline bool changed_since(const os::FileInfo& file, TimePoint time) {
  return file.modified >= std::chrono::floor<std::chrono::seconds>(time);
}

// No file that was last changed before this can hold anything that the log still waits for.
[[nodiscard]] TimePoint oldest_concern(const Log& log);

}  // namespace logtrip::follow
