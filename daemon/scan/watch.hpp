// What both kinds of scan do between blocks and after faults, and the exit status that comes of it.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "cli/command.hpp"
#include "output/console.hpp"
#include "scan/progress_bar.hpp"

namespace logtrip::cli {

class ScanWatch {
 public:
  ScanWatch(std::span<const std::string> paths, Console& console);

  // With the stored bytes read so far over all files. Throws os::OutputFailure.
  void note_progress(std::uint64_t bytes);

  // The scan goes on with the other files.
  void report(const Error& fault);

  [[nodiscard]] ExitStatus status(std::uint64_t found) const;

 private:
  Console& console_;
  std::optional<std::uint64_t> total_size_;  // unknown if there is a pipe among the files
  ProgressBar progress_;
  bool faulty_ = false;
};

}  // namespace logtrip::cli
