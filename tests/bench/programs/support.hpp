// What the benchmark's programs share: their input, their clock and the one line that they print.
#pragma once

#include <cstddef>
#include <cstdio>
#include <ctime>
#include <exception>
#include <fstream>
#include <stdexcept>
#include <string>
#include <vector>

namespace logtrip::bench {

struct Report {
  std::size_t lines = 0;  // that hold a pattern
  double compile_seconds = 0;
  double scan_seconds = 0;  // for one pass over the text
};

inline double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

inline std::ifstream open_file(const std::string& path) {
  std::ifstream file{path, std::ios::binary};
  if (!file) {
    throw std::runtime_error{"cannot read " + path};
  }
  return file;
}

inline std::vector<std::string> read_patterns(const std::string& path) {
  std::ifstream file = open_file(path);
  std::vector<std::string> patterns;
  for (std::string line; std::getline(file, line);) {
    if (!line.empty()) {
      patterns.push_back(line);
    }
  }
  return patterns;
}

// Calls measure(argv[1], argv[2], argv[3]) and prints its report as JSON.
template <typename Measure>
int run_program(int argc, char** argv, const char* usage, Measure measure) {
  if (argc != 4) {
    std::fprintf(stderr, "usage: %s\n", usage);
    return 2;
  }
  try {
    const Report report = measure(argv[1], argv[2], argv[3]);
    std::printf("{\"lines\": %zu, \"compile_seconds\": %.9f, \"scan_seconds\": %.9f}\n", report.lines,
                report.compile_seconds, report.scan_seconds);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s: %s\n", argv[0], error.what());
    return 2;
  }
}

}  // namespace logtrip::bench
