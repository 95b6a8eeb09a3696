// Joins the lines of each event in a Linux audit log, where events may interleave.
#pragma once

#include <functional>
#include <list>
#include <map>
#include <string>

#include "decode/record.hpp"

namespace logtrip::decode {

inline constexpr std::size_t max_held_events = 1024;
inline constexpr std::size_t max_held_event_bytes = 4 * mebibyte;

// Records come out in the order of their last lines, so one that is complete waits for those that may end before it.
// A restart depends on that: it takes every record that ends below a mark for dealt with.
class AuditEvents {
 public:
  using Handler = std::function<void(const Record&)>;

  void take(const Record& line, const Handler& on_record);
  // No more lines came in time, or the file has ended.
  void close(const Handler& on_record);

  [[nodiscard]] bool empty() const { return held_.empty(); }
  // The earliest of `position` and the starts of what is held.
  [[nodiscard]] Position earliest(Position position) const;

 private:
  struct Event {
    Record record;
    std::string text;
    NamedValues wrapper_fields;
    std::string key;  // empty once it is complete
    double time = 0;
    std::size_t line_count = 1;
    std::uint64_t last_line = 0;  // as counted by lines_taken_
  };
  using Events = std::list<Event>;

  Events::iterator begin_event(const Record& line);
  void complete(Event& event);
  [[nodiscard]] bool is_due(const Event& event) const;
  void give_first(const Handler& on_record);

  Events held_;  // by their last lines
  std::map<std::string, Events::iterator> open_;
  std::size_t held_bytes_ = 0;
  std::uint64_t lines_taken_ = 0;
  double latest_time_ = 0;  // of the last line that had one
};

}  // namespace logtrip::decode
