// Joins syslog lines and journal entries, with one open record for each host, program and pid.
#pragma once

#include <cstdint>
#include <functional>
#include <list>
#include <optional>
#include <string>

#include "decode/multiline.hpp"
#include "decode/record.hpp"
#include "parse/syslog_header.hpp"

namespace logtrip::decode {

inline constexpr std::size_t max_held_records = 256;
inline constexpr std::size_t max_held_record_bytes = 4 * mebibyte;

// Records come out in the order of their last lines, since a restart takes all that end below a mark for dealt with.
// But for close(), only the lines decide where a record ends, so reading them again gives the same records.
class SenderRecords {
 public:
  using Handler = std::function<void(const Record&)>;

  // A line with no header is tried against the latest record. One that ends at `break_at` does not go on.
  void take(const Record& line, const std::optional<parse::SyslogHeader>& header, const MultilineRule& rule,
            std::uint64_t break_at, const Handler& on_record);
  void close(const Handler& on_record);

  [[nodiscard]] bool empty() const { return held_.empty(); }
  // The offset behind the last line. There must be one.
  [[nodiscard]] std::uint64_t end() const { return held_.back().record.end; }
  // The earliest of `position` and the places from which what is held can be read again.
  [[nodiscard]] Position earliest(Position position) const;

 private:
  struct Held {
    Record record;
    std::string text;
    std::string messages;  // the text without its headers
    NamedValues wrapper_fields;
    std::uint64_t host = 0;  // hashes
    std::uint64_t sender = 0;
    std::optional<Duration> time;  // of its last line; only differences count
    std::size_t line_count = 1;
    bool is_open = true;
    // Reading from its own start could begin in the middle of another sender's record.
    Position resume;
    std::uint64_t resume_line = 0;  // as counted by lines_taken_
  };

  void end_stale(std::uint64_t host, Duration time, Duration wait);
  void give_first(const Handler& on_record);

  std::list<Held> held_;  // by their last lines
  std::size_t held_bytes_ = 0;
  std::uint64_t lines_taken_ = 0;
};

}  // namespace logtrip::decode
