#include <algorithm>
#include <array>

#include "command.hpp"
#include "options.hpp"
#include "os/process.hpp"
#include "patterns.hpp"
#include "scan_lines.hpp"

namespace logtrip::cli {
namespace {

constexpr Option count{"count", {}, "", "print only how many lines match"};
constexpr Option jobs{"jobs", 'j', "N", "use at most N threads (default: one for each core)"};

// Each thread holds blocks of its own, and no disk feeds more than these.
constexpr std::size_t max_threads = 64;

ExitStatus scan(const Arguments& arguments, Console& console) {
  const std::size_t threads = std::min(arguments.positive_number(jobs).value_or(os::usable_cores()), max_threads);
  Request request = read_request(arguments);
  if (request.operands.empty()) {
    request.operands.emplace_back("-");
  }
  return scan_lines(std::get<TypedPatterns>(std::move(request.patterns)), request.operands,
                    arguments.has(count) ? LineReport::count : LineReport::rows, threads, console);
}

constexpr std::array options{
    option::pattern, option::pattern_file, option::regex, option::ignore_case, option::word, count, jobs,
    option::colour};

constexpr std::array examples{
    Example{"Look for a whole list of strings in old logs", "logtrip scan -f indicators.txt /var/log/syslog*"},
};

}  // namespace

const Command scan_command{
    .name = "scan",
    .summary = "Search files, plain or compressed, to their end",
    .usage = "PATTERNS [FILE]...",
    .details = "PATTERNS is -e and -f as in grep, or else the first argument.",
    .options = options,
    .examples = examples,
    .run = scan,
};

}  // namespace logtrip::cli
