#include "read/decompressor.hpp"

#define ZLIB_CONST
#include <bzlib.h>
#include <fmt/core.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <limits>
#include <new>
#include <utility>

#include "core/size.hpp"

namespace logtrip::follow {

class Codec {
 public:
  struct Step {
    std::size_t consumed = 0;
    std::size_t produced = 0;
    bool frame_ended = false;
    std::optional<std::string> fault;
  };

  Codec() = default;
  Codec(const Codec&) = delete;
  Codec& operator=(const Codec&) = delete;
  virtual ~Codec() = default;

  virtual Step step(std::string_view input, std::span<char> output) = 0;
};

namespace {

constexpr std::size_t input_buffer_size = 64 * kibibyte;

// 128 MiB, which is what `zstd --long` and `--ultra` use. A frame that asks for more is refused.
constexpr int max_zstd_window_log = 27;

// The same for xz's dictionary, of which `xz -9` uses 64 MiB. bzip2 never needs more than 4 MiB.
constexpr std::uint64_t max_xz_dictionary = 128 * mebibyte;

class GzipCodec final : public Codec {
 public:
  GzipCodec() {
    constexpr int expect_gzip_header = 16;
    if (inflateInit2(&stream_, MAX_WBITS + expect_gzip_header) != Z_OK) {
      throw std::bad_alloc{};
    }
  }
  ~GzipCodec() override { inflateEnd(&stream_); }

  Step step(std::string_view input, std::span<char> output) override {
    const std::size_t room = std::min<std::size_t>(output.size(), std::numeric_limits<uInt>::max());
    stream_.next_in = reinterpret_cast<const Bytef*>(input.data());
    stream_.avail_in = static_cast<uInt>(input.size());
    stream_.next_out = reinterpret_cast<Bytef*>(output.data());
    stream_.avail_out = static_cast<uInt>(room);
    const int result = inflate(&stream_, Z_NO_FLUSH);

    Step done{.consumed = input.size() - stream_.avail_in, .produced = room - stream_.avail_out};
    if (result == Z_STREAM_END) {
      done.frame_ended = true;
      inflateReset(&stream_);
    } else if (result != Z_OK && result != Z_BUF_ERROR) {
      done.fault = fmt::format("damaged gzip data ({})", stream_.msg != nullptr ? stream_.msg : zError(result));
    }
    return done;
  }

 private:
  z_stream stream_{};
};

class ZstdCodec final : public Codec {
 public:
  ZstdCodec() : context_(ZSTD_createDCtx()) {
    if (context_ == nullptr) {
      throw std::bad_alloc{};
    }
    ZSTD_DCtx_setParameter(context_, ZSTD_d_windowLogMax, max_zstd_window_log);
  }
  ~ZstdCodec() override { ZSTD_freeDCtx(context_); }

  // A call that fails does not report its output. So each call either empties the decoder, or feeds it one block at
  // most, and the blocks before a damaged one are never lost.
  Step step(std::string_view input, std::span<char> output) override {
    ZSTD_inBuffer from{input.data(), std::min(input.size(), wanted_), 0};
    ZSTD_outBuffer to{output.data(), output.size(), 0};
    const std::size_t result = ZSTD_decompressStream(context_, &to, &from);
    if (ZSTD_isError(result) != 0) {
      return {.fault = describe(result)};
    }
    const bool filled = to.pos == to.size && result != 0;
    wanted_ = filled ? 0 : std::max<std::size_t>(result, block_header_size + 1) - block_header_size;
    return {.consumed = from.pos, .produced = to.pos, .frame_ended = result == 0};
  }

 private:
  static constexpr std::size_t block_header_size = 3;

  static std::string describe(std::size_t result) {
    if (ZSTD_getErrorCode(result) == ZSTD_error_frameParameter_windowTooLarge) {
      return fmt::format("its zstd window is larger than the limit of {} MiB", (1U << max_zstd_window_log) / mebibyte);
    }
    return fmt::format("damaged zstd data ({})", ZSTD_getErrorName(result));
  }

  ZSTD_DCtx* context_;
  std::size_t wanted_ = 1;
};

class XzCodec final : public Codec {
 public:
  XzCodec() { start(); }
  ~XzCodec() override { lzma_end(&stream_); }

  Step step(std::string_view input, std::span<char> output) override {
    stream_.next_in = reinterpret_cast<const std::uint8_t*>(input.data());
    stream_.avail_in = input.size();
    stream_.next_out = reinterpret_cast<std::uint8_t*>(output.data());
    stream_.avail_out = output.size();
    const lzma_ret result = lzma_code(&stream_, LZMA_RUN);

    Step done{.consumed = input.size() - stream_.avail_in, .produced = output.size() - stream_.avail_out};
    if (result == LZMA_STREAM_END) {
      done.frame_ended = true;
      start();
    } else if (result == LZMA_MEMLIMIT_ERROR) {
      done.fault = fmt::format("its xz dictionary is larger than the limit of {} MiB", max_xz_dictionary / mebibyte);
    } else if (result == LZMA_MEM_ERROR) {
      done.fault = "there is no memory for its xz dictionary";
    } else if (result != LZMA_OK && result != LZMA_BUF_ERROR) {
      done.fault = "damaged xz data";
    }
    return done;
  }

 private:
  void start() {
    if (lzma_stream_decoder(&stream_, max_xz_dictionary + mebibyte, 0) != LZMA_OK) {
      throw std::bad_alloc{};
    }
  }

  lzma_stream stream_{};
};

class Bzip2Codec final : public Codec {
 public:
  Bzip2Codec() { start(); }
  ~Bzip2Codec() override { BZ2_bzDecompressEnd(&stream_); }

  Step step(std::string_view input, std::span<char> output) override {
    const std::size_t room = std::min<std::size_t>(output.size(), std::numeric_limits<unsigned>::max());
    stream_.next_in = const_cast<char*>(input.data());  // only read
    stream_.avail_in = static_cast<unsigned>(input.size());
    stream_.next_out = output.data();
    stream_.avail_out = static_cast<unsigned>(room);
    const int result = BZ2_bzDecompress(&stream_);

    Step done{.consumed = input.size() - stream_.avail_in, .produced = room - stream_.avail_out};
    if (result == BZ_STREAM_END) {
      done.frame_ended = true;
      BZ2_bzDecompressEnd(&stream_);
      start();
    } else if (result != BZ_OK) {
      done.fault = "damaged bzip2 data";
    }
    return done;
  }

 private:
  void start() {
    if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) {
      throw std::bad_alloc{};
    }
  }

  bz_stream stream_{};
};

std::unique_ptr<Codec> make_codec(Packing packing) {
  switch (packing) {
    case Packing::gzip: return std::make_unique<GzipCodec>();
    case Packing::xz: return std::make_unique<XzCodec>();
    case Packing::bzip2: return std::make_unique<Bzip2Codec>();
    default: return std::make_unique<ZstdCodec>();
  }
}

}  // namespace

std::optional<Packing> packing_of(std::string_view head) {
  struct Magic {
    std::string_view bytes;  // '?' is any byte
    Packing packing;
  };
  constexpr Magic magics[] = {
      {"\x1F\x8B\x08", Packing::gzip},
      {"\x28\xB5\x2F\xFD", Packing::zstd},
      {"\x50\x2A\x4D\x18", Packing::zstd},  // pzstd starts with a skippable frame
      {"\xFD\x37\x7A\x58\x5A", Packing::xz},
      {"BZh?1AY&SY", Packing::bzip2},
      {"BZh?\x17\x72\x45\x38\x50\x90", Packing::bzip2},  // of nothing
  };
  for (const Magic& magic : magics) {
    const std::string_view start = head.substr(0, magic.bytes.size());
    if (std::equal(start.begin(), start.end(), magic.bytes.begin(),
                   [](char byte, char wanted) { return byte == wanted || wanted == '?'; })) {
      return start.size() == magic.bytes.size() ? std::optional{magic.packing} : std::nullopt;
    }
  }
  return Packing::none;
}

Decompressor::Decompressor(Packing packing, std::string name, Supply supply)
    : codec_(make_codec(packing)),
      name_(std::move(name)),
      supply_(std::move(supply)),
      storage_(input_buffer_size, '\0') {}

Decompressor::~Decompressor() = default;

std::size_t Decompressor::read(std::span<char> buffer) {
  std::size_t filled = 0;
  while (filled < buffer.size() && !fault_) {
    if (!inside_frame_) {
      pending_.remove_prefix(std::min(pending_.find_first_not_of('\0'), pending_.size()));
    }
    if (pending_.empty() && !may_hold_output_) {
      if (filled > 0 || !refill()) {
        break;
      }
      continue;
    }
    Codec::Step step = codec_->step(pending_, buffer.subspan(filled));
    pending_.remove_prefix(step.consumed);
    filled += step.produced;
    inside_frame_ = !step.frame_ended;
    may_hold_output_ = inside_frame_ && filled == buffer.size();
    fault_ = std::move(step.fault);
  }
  if (filled == 0 && fault_) {
    throw BadArchive{fmt::format("cannot read all of {}: {}", name_, *fault_)};
  }
  return filled;
}

bool Decompressor::refill() {
  pending_ = {storage_.data(), supply_(storage_)};
  if (pending_.empty() && inside_frame_) {
    fault_ = "the archive is cut off";
  }
  return !pending_.empty();
}

}  // namespace logtrip::follow
