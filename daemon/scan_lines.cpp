#include "scan_lines.hpp"

#include <fmt/core.h>

#include <exception>

#include "core/log.hpp"
#include "grep/read.hpp"
#include "os/file_system.hpp"
#include "progress_bar.hpp"

namespace logtrip::cli {
namespace {

// Nothing if any of them is a pipe.
std::optional<std::uint64_t> total_size(std::span<const std::string> paths) {
  std::uint64_t total = 0;
  for (const std::string& path : paths) {
    const auto info = os::SystemFileSystem{}.inspect(path == "-" ? "/dev/stdin" : path);
    if (info && info.value.kind == os::FileKind::special) {
      return std::nullopt;
    }
    total += info.value.size;
  }
  return total;
}

// `scan x *.log >> hits.log` would find its own rows until the disk is full.
void refuse_own_output(const source::Input& input, const std::string& name, const os::Output& output) {
  os::SystemFileSystem files;
  const auto read = files.inspect_open(input.plain_descriptor());
  if (read && read.value.id == files.inspect_open(output.descriptor()).value.id) {
    throw Error{fmt::format("{} is also the output, so it is not read", name)};
  }
}

class LineScan {
 public:
  LineScan(TypedPatterns patterns, std::span<const std::string> paths, LineReport report, std::size_t threads,
           Console& console)
      : terms_(compile(std::move(patterns))),
        report_(report),
        threads_(threads),
        names_files_(paths.size() > 1),
        total_(total_size(paths)),
        console_(console),
        progress_(console.output()) {}

  // Returns the number of matching lines. Throws Error.
  std::uint64_t scan_file(const std::string& path) {
    os::Output& output = console_.output();
    const std::string name = path == "-" ? "(standard input)" : path;
    const std::unique_ptr<source::Input> input = source::open_input(path);
    grep::RowPrinter printer{output, console_.row_style(), names_files_ ? std::optional{name} : std::nullopt};
    if (report_ == LineReport::rows) {
      refuse_own_output(*input, name, output);
    }
    // Rows must not sit in a buffer while we wait for a pipe, or while someone watches.
    const bool prompt = !input->stored_size() || console_.is_terminal();
    const auto after_block = [&, before = done_](std::uint64_t stored_bytes) {
      if (prompt) {
        output.flush();
      }
      done_ = before + stored_bytes;
      progress_.update(done_, total_);
    };
    after_block(0);
    grep::Search search{terms_, report_ == LineReport::rows ? std::optional{printer} : std::nullopt};
    std::exception_ptr fault;
    try {
      grep::read_to_end(*input, search, {.name = name, .threads = threads_, .after_block = after_block});
    } catch (const Error&) {
      fault = std::current_exception();  // a cut-off archive still has its count
    }
    if (report_ == LineReport::count) {
      printer.print_count(search.matching_lines());
    }
    if (fault) {
      std::rethrow_exception(fault);
    }
    return search.matching_lines();
  }

 private:
  std::shared_ptr<const search::TermSet> terms_;
  LineReport report_;
  std::size_t threads_;
  bool names_files_;
  std::optional<std::uint64_t> total_;
  std::uint64_t done_ = 0;
  Console& console_;
  ProgressBar progress_;
};

}  // namespace

ExitStatus scan_lines(TypedPatterns patterns, std::span<const std::string> paths, LineReport report,
                      std::size_t threads, Console& console) {
  LineScan scan{std::move(patterns), paths, report, threads, console};
  std::uint64_t found = 0;
  bool faulty = false;
  for (const std::string& path : paths) {
    try {
      found += scan.scan_file(path);
    } catch (const Error& fault) {
      console.output().flush();
      log::error(fault.what());
      faulty = true;
    }
  }
  if (faulty) {
    return ExitStatus::fault;
  }
  return found > 0 ? ExitStatus::fine : ExitStatus::negative;
}

}  // namespace logtrip::cli
