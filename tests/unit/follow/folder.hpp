// A temporary directory to keep logs in, and archives to put there.
#pragma once

#include <string>
#include <string_view>

#include "core/time.hpp"
#include "temporary_folder.hpp"

namespace logtrip::follow {

class Folder : public TemporaryFolder {
 public:
  // These two make the file, and its directories, if they must.
  void append(std::string_view name, std::string_view bytes) const;
  void write(std::string_view name, std::string_view bytes) const;

  void write_at(std::string_view name, std::size_t offset, std::string_view bytes) const;

  [[nodiscard]] std::string read(std::string_view name) const;
  [[nodiscard]] bool has(std::string_view name) const;
  void rename(std::string_view from, std::string_view to) const;
  void remove(std::string_view name) const;
  void link(std::string_view name, std::string_view target) const;

  [[nodiscard]] TimePoint modified(std::string_view name) const;
  void set_modified(std::string_view name, TimePoint time) const;

  // Replaces the file with NAME.gz, which keeps its time.
  void compress(std::string_view name) const;
};

[[nodiscard]] std::string gzip(std::string_view bytes);
[[nodiscard]] std::string zstd(std::string_view bytes);
[[nodiscard]] std::string xz(std::string_view bytes);
[[nodiscard]] std::string bzip2(std::string_view bytes);

}  // namespace logtrip::follow
