// Reads the systemd journal in order, from a place that can be saved.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "core/text.hpp"
#include "core/time.hpp"
#include "spec/source.hpp"

struct sd_journal;

namespace logtrip::source {

// Just behind an entry. The default is the journal's beginning.
struct JournalPlace {
  std::string cursor;
  std::optional<TimePoint> time;  // stands in when there is no cursor, or its entry is gone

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

  explicit Journal(spec::Journal settings);

  // Returns false if the place's own entry is gone, and others may have gone with it.
  [[nodiscard]] bool seek(const JournalPlace& place);
  void seek_end(TimePoint now);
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
  void note_place();
  [[nodiscard]] std::string field(const char* name) const;
  [[nodiscard]] bool is_wanted() const;

  spec::Journal settings_;
  std::unique_ptr<sd_journal, void (*)(sd_journal*)> handle_;
  int wake_descriptor_ = -1;
  JournalPlace place_;
  std::optional<TimePoint> skip_until_;  // after a seek that could only come near
};

}  // namespace logtrip::source
