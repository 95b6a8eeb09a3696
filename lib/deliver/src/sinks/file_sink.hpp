// Alerts in a file, each exactly once.
//
// Invariant: the sink writes only to a file for which a position has been committed. So after a crash or a failed
// write, whatever lies past that position is the start of the alerts that are still queued, and comparing finds how
// many of them are there. In a file with no such position (new, rotated, cut or added to by others) the sink writes
// nothing: it returns the file's end as its position and is called again. A rotated file thus holds only acknowledged
// alerts.
#pragma once

#include <cstdint>

#include "sinks/alert_file.hpp"
#include "sinks/line_sink.hpp"

namespace logtrip::deliver {

class FileSink final : public LineSink {
 public:
  explicit FileSink(const spec::FileSink& settings);

  void begin(const std::string& position) override;
  [[nodiscard]] bool wants_more() const override { return window_.step != Step::done; }

 private:
  enum class Step { comparing, appending, done };

  struct Progress {
    Step step = Step::appending;
    std::uint64_t offset = 0;  // in the file, of the first line that is not known to be there
    std::size_t lines_found = 0;
    bool took_new_position = false;
    bool rotation_failed = false;
  };

  void take_line(std::string_view line) override;
  void flush_() override;

  void compare(std::string_view line);
  void append(std::string_view line);
  bool rotate();
  void take_new_position();

  spec::FileSink settings_;
  AlertFile file_;
  Progress window_;
  bool in_doubt_ = true;  // the file may hold lines that no receipt has counted
  bool warned_of_rotation_ = false;
};

}  // namespace logtrip::deliver
