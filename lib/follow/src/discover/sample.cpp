#include "follow/sample.hpp"

#include <glob.h>

#include <algorithm>
#include <vector>

#include "core/size.hpp"
#include "os/file_system.hpp"
#include "read/decompressor.hpp"

namespace logtrip::follow {

constexpr std::size_t max_sampled_files = 32;

// The shell's idea of a glob is near enough for this, and unlike expand() it is silent.
std::string sample_of(std::span<const SourceSettings> sources) {
  std::vector<std::string> paths;
  for (const SourceSettings& source : sources) {
    for (const std::string& pattern : source.paths) {
      if (glob_t found{};
          paths.size() < max_sampled_files && glob(pattern.c_str(), GLOB_NOSORT, nullptr, &found) == 0) {
        paths.insert(paths.end(), found.gl_pathv, found.gl_pathv + std::min(found.gl_pathc, max_sampled_files));
        globfree(&found);
      }
    }
  }
  return sample_of(paths);
}

std::string sample_of(std::span<const std::string> paths) {
  constexpr std::size_t pieces = 128;
  constexpr std::size_t piece_size = kibibyte;
  constexpr std::uint64_t least_total_size = 8 * mebibyte;

  os::SystemFileSystem files;
  std::vector<std::pair<os::Descriptor, std::uint64_t>> plain;
  std::uint64_t total_size = 0;
  std::string piece(piece_size, '\0');
  const auto read = [&](const os::Descriptor& file, std::uint64_t offset) {
    return std::string_view{piece}.substr(0, files.read_at(file.get(), offset, piece).value);
  };
  for (const std::string& path : paths.first(std::min(paths.size(), max_sampled_files))) {
    const os::FileInfo info = files.inspect(path).value;
    os::Descriptor file = info.kind == os::FileKind::regular ? files.open(path).value : os::Descriptor{};
    if (file && info.size > piece_size && packing_of(read(file, 0)) == Packing::none) {
      plain.emplace_back(std::move(file), info.size);
      total_size += info.size;
    }
  }
  std::string sample;
  if (total_size < least_total_size) {
    return sample;
  }
  const std::uint64_t step = total_size / pieces;
  std::uint64_t offset = step / 2;
  for (const auto& [file, size] : plain) {
    for (; offset < size; offset += step) {
      sample += read(file, offset);
    }
    offset -= size;
  }
  return sample;
}

}  // namespace logtrip::follow
