// One pass over a file or standard input, unpacked if its first bytes say gzip, zstd, xz or bzip2.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "core/time.hpp"

namespace logtrip::follow {

class Input {
 public:
  virtual ~Input() = default;

  // What is there now, waiting only if that is nothing; 0 at the end. A damaged or cut-off archive first gives all
  // that it held. Throws Error, which names the file.
  [[nodiscard]] virtual std::size_t read(std::span<char> buffer) = 0;

  // For a progress bar: bytes of the file as it is stored. A pipe has no size.
  [[nodiscard]] virtual std::uint64_t stored_bytes_read() const = 0;
  [[nodiscard]] virtual std::optional<std::uint64_t> stored_size() const = 0;

  // Nothing for a pipe.
  [[nodiscard]] virtual std::optional<TimePoint> modified() const = 0;

  // For a regular file that is not packed and is read from its start, a descriptor on which several threads may use
  // pread() in place of read(). Otherwise -1.
  [[nodiscard]] virtual int plain_descriptor() const = 0;
};

// "-" is standard input. Reads nothing from a pipe yet. Throws Error, for a directory too.
[[nodiscard]] std::unique_ptr<Input> open_input(const std::string& path);

}  // namespace logtrip::follow
