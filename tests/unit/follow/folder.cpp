#include "folder.hpp"

#define ZLIB_CONST
#include <bzlib.h>
#include <fcntl.h>
#include <lzma.h>
#include <sys/stat.h>
#include <zlib.h>
#include <zstd.h>

#include <cerrno>
#include <filesystem>
#include <fstream>

#include "core/error.hpp"
#include "core/size.hpp"
#include "os/descriptor.hpp"
#include "os/file_system.hpp"

namespace logtrip::follow {
namespace {

void put(const std::string& path, std::string_view bytes, int mode) {
  std::filesystem::create_directories(std::filesystem::path{path}.parent_path());
  const os::Descriptor file{::open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | mode, 0644)};
  if (const int error = file ? os::write_all(file.get(), bytes) : errno; error != 0) {
    throw system_fault("cannot write " + path, error);
  }
}

}  // namespace

void Folder::append(std::string_view name, std::string_view bytes) const { put(path(name), bytes, O_APPEND); }
void Folder::write(std::string_view name, std::string_view bytes) const { put(path(name), bytes, O_TRUNC); }
std::string Folder::read(std::string_view name) const { return os::read_whole_file(path(name), 64 * mebibyte); }
bool Folder::has(std::string_view name) const { return std::filesystem::exists(path(name)); }
void Folder::rename(std::string_view from, std::string_view to) const { std::filesystem::rename(path(from), path(to)); }
void Folder::remove(std::string_view name) const { std::filesystem::remove(path(name)); }

void Folder::write_at(std::string_view name, std::size_t offset, std::string_view bytes) const {
  std::fstream{path(name), std::ios::in | std::ios::out}.seekp(static_cast<std::streamoff>(offset)) << bytes;
}

void Folder::link(std::string_view name, std::string_view target) const {
  remove(name);
  std::filesystem::create_symlink(path(target), path(name));
}

TimePoint Folder::modified(std::string_view name) const {
  return os::SystemFileSystem{}.inspect(path(name)).value.modified;
}

void Folder::set_modified(std::string_view name, TimePoint time) const {
  const auto micros = time.time_since_epoch().count();
  const timespec times[] = {{0, UTIME_OMIT}, {micros / 1'000'000, micros % 1'000'000 * 1000}};
  if (::utimensat(AT_FDCWD, path(name).c_str(), times, 0) != 0) {
    throw system_fault("cannot touch " + path(name), errno);
  }
}

void Folder::compress(std::string_view name) const {
  const std::string archive = std::string{name} + ".gz";
  write(archive, gzip(read(name)));
  set_modified(archive, modified(name));
  remove(name);
}

std::string gzip(std::string_view bytes) {
  constexpr int with_gzip_header = 16;
  z_stream stream{};
  deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS + with_gzip_header, MAX_MEM_LEVEL, Z_DEFAULT_STRATEGY);
  std::string packed(deflateBound(&stream, bytes.size()), '\0');
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

std::string zstd(std::string_view bytes) {
  std::string packed(ZSTD_compressBound(bytes.size()), '\0');
  packed.resize(ZSTD_compress(packed.data(), packed.size(), bytes.data(), bytes.size(), 1));
  return packed;
}

std::string xz(std::string_view bytes) {
  std::string packed(lzma_stream_buffer_bound(bytes.size()), '\0');
  std::size_t size = 0;
  if (lzma_easy_buffer_encode(0, LZMA_CHECK_CRC64, nullptr, reinterpret_cast<const std::uint8_t*>(bytes.data()),
                              bytes.size(), reinterpret_cast<std::uint8_t*>(packed.data()), &size,
                              packed.size()) != LZMA_OK) {
    throw Error{"cannot compress with xz"};
  }
  return packed.substr(0, size);
}

std::string bzip2(std::string_view bytes) {
  std::string plain{bytes};
  std::string packed(2 * bytes.size() + kibibyte, '\0');
  auto size = static_cast<unsigned>(packed.size());
  BZ2_bzBuffToBuffCompress(packed.data(), &size, plain.data(), static_cast<unsigned>(plain.size()), 1, 0, 0);
  return packed.substr(0, size);
}

}  // namespace logtrip::follow
