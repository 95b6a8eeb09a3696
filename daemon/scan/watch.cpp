#include "scan/watch.hpp"

#include <unistd.h>

#include "core/log.hpp"
#include "os/file_system.hpp"

namespace logtrip::cli {
namespace {

std::optional<std::uint64_t> total_size_of(std::span<const std::string> paths) {
  os::SystemFileSystem files;
  std::uint64_t total = 0;
  for (const std::string& path : paths) {
    const auto info = path == "-" ? files.inspect_open(STDIN_FILENO) : files.inspect(path);
    if (info.value.kind == os::FileKind::special) {
      return std::nullopt;
    }
    total += info.value.size;
  }
  return total;
}

}  // namespace

ScanWatch::ScanWatch(std::span<const std::string> paths, Console& console)
    : console_(console), total_size_(total_size_of(paths)), progress_(console.output()) {}

void ScanWatch::note_progress(std::uint64_t bytes) {
  // Results must not sit in a buffer while we wait for a pipe, or while someone watches.
  if (!total_size_ || console_.is_terminal()) {
    console_.output().flush();
  }
  progress_.update(bytes, total_size_);
}

void ScanWatch::report(const Error& fault) {
  console_.output().flush();
  log::error(fault.what());
  faulty_ = true;
}

ExitStatus ScanWatch::status(std::uint64_t found) const {
  if (faulty_) {
    return ExitStatus::fault;
  }
  return found > 0 ? ExitStatus::fine : ExitStatus::negative;
}

}  // namespace logtrip::cli
