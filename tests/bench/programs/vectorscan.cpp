// `grep -c -F -f` on Vectorscan, as fast as we know how to make it: block mode over a buffer that stays in cache.
#include <hs.h>

#include <algorithm>
#include <limits>
#include <memory>
#include <numeric>
#include <string_view>

#include "support.hpp"

namespace logtrip::bench {
namespace {

constexpr std::size_t read_size = std::size_t{256} * 1024;

using Database = std::unique_ptr<hs_database_t, decltype(&hs_free_database)>;
using Scratch = std::unique_ptr<hs_scratch_t, decltype(&hs_free_scratch)>;

Database compile(const std::vector<std::string>& patterns) {
  std::vector<const char*> starts;
  std::vector<std::size_t> sizes;
  for (const std::string& pattern : patterns) {
    starts.push_back(pattern.data());
    sizes.push_back(pattern.size());
  }
  const std::vector<unsigned> flags(patterns.size(), 0);
  std::vector<unsigned> ids(patterns.size());
  std::iota(ids.begin(), ids.end(), 0U);

  hs_database_t* database = nullptr;
  hs_compile_error_t* error = nullptr;
  if (hs_compile_lit_multi(starts.data(), flags.data(), ids.data(), sizes.data(), static_cast<unsigned>(ids.size()),
                           HS_MODE_BLOCK, nullptr, &database, &error) != HS_SUCCESS) {
    const std::string message = error->message;
    hs_free_compile_error(error);
    throw std::runtime_error{message};
  }
  return {database, hs_free_database};
}

Scratch make_scratch(const Database& database) {
  hs_scratch_t* scratch = nullptr;
  if (hs_alloc_scratch(database.get(), &scratch) != HS_SUCCESS) {
    throw std::runtime_error{"cannot allocate scratch space"};
  }
  return {scratch, hs_free_scratch};
}

struct LineCounter {
  std::string_view block;
  std::size_t counted_to = 0;  // the end of the last line counted
  std::size_t lines = 0;
};

// Literal matches arrive in the order of their ends, so one offset is enough to count each line once.
int on_match(unsigned /*id*/, unsigned long long /*from*/, unsigned long long to, unsigned /*flags*/, void* context) {
  auto& counter = *static_cast<LineCounter*>(context);
  if (to > counter.counted_to) {
    ++counter.lines;
    counter.counted_to = counter.block.find('\n', to);
  }
  return 0;
}

std::size_t count_lines(const std::string& path, const Database& database, const Scratch& scratch) {
  std::ifstream file = open_file(path);
  std::string buffer(read_size, '\0');
  std::size_t held = 0;
  std::size_t lines = 0;
  while (file) {
    if (held == buffer.size()) {
      buffer.resize(2 * buffer.size());
    }
    file.read(buffer.data() + held, static_cast<std::streamsize>(buffer.size() - held));
    const std::string_view text{buffer.data(), held + static_cast<std::size_t>(file.gcount())};
    LineCounter counter{.block = file ? text.substr(0, text.rfind('\n') + 1) : text};
    if (hs_scan(database.get(), text.data(), static_cast<unsigned>(counter.block.size()), 0, scratch.get(), on_match,
                &counter) != HS_SUCCESS) {
      throw std::runtime_error{"the scan failed"};
    }
    lines += counter.lines;
    held = text.size() - counter.block.size();
    std::string::traits_type::move(buffer.data(), text.data() + counter.block.size(), held);
  }
  return lines;
}

// Repeats here rather than in the driver, because a large set takes far longer to compile than to run.
Report measure(const std::string& patterns_path, const std::string& text_path, const std::string& repeat) {
  const std::vector<std::string> patterns = read_patterns(patterns_path);
  const double compile_start = cpu_seconds();
  const Database database = compile(patterns);
  Report report{.compile_seconds = cpu_seconds() - compile_start, .scan_seconds = std::numeric_limits<double>::max()};
  const Scratch scratch = make_scratch(database);
  for (int left = std::max(1, std::stoi(repeat)); left > 0; --left) {
    const double start = cpu_seconds();
    report.lines = count_lines(text_path, database, scratch);
    report.scan_seconds = std::min(report.scan_seconds, cpu_seconds() - start);
  }
  return report;
}

}  // namespace
}  // namespace logtrip::bench

int main(int argc, char** argv) {
  return logtrip::bench::run_program(argc, argv, "bench_vectorscan PATTERN_FILE TEXT_FILE REPEAT",
                                     logtrip::bench::measure);
}
