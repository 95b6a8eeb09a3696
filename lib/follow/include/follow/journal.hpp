// Reads the systemd journal in order, from a place that can be saved.
#pragma once

#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/text.hpp"
#include "core/time.hpp"
#include "follow/settings.hpp"
#include "os/clock.hpp"

struct sd_journal;

namespace logtrip::follow {

// The entries of one boot that were dated in the future when they were read.
struct FutureEntries {
  std::string boot;
  TimePoint earliest;
  TimePoint latest;
  std::uint64_t uptime = 0;  // of the last
  std::string cursor;        // likewise

  friend bool operator==(const FutureEntries&, const FutureEntries&) = default;
};

// Just behind an entry. The default is the journal's beginning.
//
// The journal orders the entries of different boots by their times, so nothing new would ever come behind one that is
// dated in the future. Such entries therefore do not move the place, and are remembered beside it.
struct JournalPlace {
  std::string cursor;
  std::optional<TimePoint> time;  // stands in when there is no cursor, or its entry is gone
  std::vector<FutureEntries> ahead;
  bool ends_in_future = false;  // the last entry read is among those

  friend bool operator==(const JournalPlace&, const JournalPlace&) = default;
};

struct JournalEntry {
  std::string text;  // IDENT[PID]: MESSAGE
  TimePoint time;
  NamedValues fields;
};

// Belongs to the thread that made it. Every method may throw Error, after which it should be opened anew.
class Journal {
 public:
  enum class Step {
    entry,
    skipped,  // left out by `units` or `priority`, or written by logtrip itself
    end,
  };

  Journal(JournalSettings settings, const os::Clock& clock);

  // Returns false if the place's own entry is gone, and others may have gone with it.
  [[nodiscard]] bool seek(const JournalPlace& place);
  void seek_end();
  [[nodiscard]] Step next(JournalEntry& entry);
  [[nodiscard]] const JournalPlace& place() const { return place_; }

  // Becomes readable when the journal changes, until take_changes(); -1 if it cannot be watched.
  [[nodiscard]] int wake_descriptor() const { return wake_descriptor_; }
  void take_changes();
  // Files that may not be read look like no files.
  [[nodiscard]] bool shows_entries() const;
  [[nodiscard]] std::string name() const;

 private:
  int checked(int result) const;
  [[nodiscard]] bool is_future(std::optional<TimePoint> time) const;
  [[nodiscard]] bool go_to(const std::string& cursor);
  [[nodiscard]] FutureEntries this_entry() const;
  [[nodiscard]] bool pass_if_read(const FutureEntries& entry);
  void note_read(FutureEntries entry);
  void note_ahead(FutureEntries entry);
  [[nodiscard]] std::string field(const char* name) const;
  [[nodiscard]] bool is_wanted() const;

  JournalSettings settings_;
  const os::Clock& clock_;
  std::unique_ptr<sd_journal, void (*)(sd_journal*)> handle_;
  int wake_descriptor_ = -1;
  JournalPlace place_;
  std::optional<TimePoint> skip_until_;  // after a seek that could only come near
  bool is_past_place_ = false;
  std::set<std::string> passed_boots_;  // their future entries that were read before the last seek are behind
};

}  // namespace logtrip::follow
