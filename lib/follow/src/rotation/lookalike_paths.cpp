#include "rotation/lookalike_paths.hpp"

#include <algorithm>

#include "core/hash.hpp"
#include "discover/paths.hpp"
#include "rotation/other_locations.hpp"
#include "rotation/rotated_names.hpp"

namespace logtrip::follow {
namespace {

// Thousands of files may share a banner, and each comparison reads both files.
constexpr std::size_t max_alike = 16;

// How long after a file is made its original is given to be truncated. Copying and syncing take time.
constexpr Duration wait_for_namesake = std::chrono::seconds{1};
constexpr Duration wait_for_any = std::chrono::milliseconds{100};
constexpr Duration wait_per_mebibyte = std::chrono::milliseconds{50};

constexpr std::size_t max_truncations = 16;
constexpr Duration truncation_memory = std::chrono::seconds{5};

Stream* live_stream_of(const Log& log) {
  return !log.streams.empty() && log.streams.back()->phase == Phase::live ? log.streams.back() : nullptr;
}

}  // namespace

Likeness LookalikePaths::judge(const std::string& path, const os::FileInfo& info) {
  const Namesake namesake = namesake_of(path);
  // A copy starts out empty.
  if (info.size == 0 || (namesake.stream == nullptr && info.size < window_size)) {
    return namesake.stream != nullptr ? Likeness::copy : Likeness::none;
  }
  Content content{context_.files, path, info.id, false};
  Likeness likeness = namesake.stream != nullptr ? compare(content, info, *namesake.stream, namesake) : Likeness::none;
  for (const StreamId id : starting_like(content)) {
    if (Stream* stream = context_.table.find(id);
        likeness == Likeness::none && stream != nullptr && stream->phase == Phase::live) {
      likeness = compare(content, info, *stream, {});
    }
  }
  return likeness;
}

bool LookalikePaths::must_wait(const std::string& path, const os::FileInfo& info) {
  Namesake namesake = namesake_of(path);
  if (namesake.stream == nullptr) {
    return false;
  }
  namesake.says_copy = false;
  Content content{context_.files, path, info.id, false};
  return content.is_longer_than(0) ? compare(content, info, *namesake.stream, namesake) != Likeness::none
                                   : is_fresh(info, namesake);
}

std::uint64_t LookalikePaths::take_part_read(const std::string& path, const os::FileInfo& info) {
  std::deque<Truncation>& all = source_.truncations;
  std::erase_if(all, [&](const Truncation& it) { return context_.clock.steady() - it.time > truncation_memory; });
  if (all.empty() || info.size < window_size) {
    return 0;
  }
  Content content{context_.files, path, info.id, false};
  const auto found =
      std::find_if(all.begin(), all.end(), [&](const Truncation& it) { return it.print.matches(content); });
  if (found == all.end()) {
    return 0;
  }
  const std::uint64_t offset = found->offset;
  all.erase(found);
  return offset;
}

void note_truncation(const Stream& stream, SteadyTime now) {
  std::deque<Truncation>& all = stream.log->source->truncations;
  if (stream.print.length >= window_size) {
    all.push_back({stream.print, stream.status.offset, now});
  }
  if (all.size() > max_truncations) {
    all.pop_front();
  }
}

LookalikePaths::Namesake LookalikePaths::namesake_of(const std::string& path) const {
  const std::string_view name = name_of(path);
  if (const Log* log = claimant_of(source_, path, origins_of(path))) {
    return {live_stream_of(*log), form_of(name, name_of(log->target)) == Form::rotation, true};
  }
  const std::size_t start = path.size() - name.size();
  const std::size_t dot = path.rfind('.');
  const std::string extension = dot != std::string::npos && dot > start ? path.substr(dot) : "";
  constexpr std::string_view marks = ".-_ ~";
  for (std::size_t cut = path.find_first_of(marks, start + 1); cut != std::string::npos;
       cut = path.find_first_of(marks, cut + 1)) {
    for (const std::string& origin : {path.substr(0, cut), path.substr(0, cut) + extension}) {
      const auto log = origin == path ? source_.logs.end() : source_.logs.find(origin);
      if (log != source_.logs.end() && (is_relative(name, name_of(origin)) || says_copy(name, name_of(origin)))) {
        return {live_stream_of(log->second), says_copy(name, name_of(origin))};
      }
    }
  }
  return {};
}

std::vector<StreamId> LookalikePaths::starting_like(Content& content) {
  if (!std::exchange(indexed_, true)) {
    for (const auto& [id, stream] : source_.by_file) {
      std::vector<StreamId>& alike = by_head_[stream->print.heads.back()];
      if (stream->print.length >= window_size && stream->phase == Phase::live && alike.size() < max_alike) {
        alike.push_back(stream->id);
      }
    }
  }
  const auto alike = by_head_.find(hash_bytes(Window{content, window_size}.bytes()));
  return alike == by_head_.end() ? std::vector<StreamId>{} : alike->second;
}

bool LookalikePaths::is_fresh(const os::FileInfo& info, const Namesake& namesake) const {
  const Duration wait = (namesake.stream != nullptr ? wait_for_namesake : wait_for_any) +
                        wait_per_mebibyte * static_cast<Duration::rep>(info.size / mebibyte);
  const TimePoint made = info.id.born != TimePoint{} ? info.id.born : info.modified;
  return (!source_.is_starting || namesake.says_rotation) && std::chrono::abs(context_.clock.now() - made) < wait;
}

Likeness LookalikePaths::compare(Content& content, const os::FileInfo& info, Stream& stream, const Namesake& namesake) {
  if (!stream.print.starts_like(content) || stream.log->problem) {
    return Likeness::none;
  }
  try {
    std::optional<Content> opened;
    Content& original =
        stream.content ? *stream.content : opened.emplace(context_.files, stream.location, stream.file.id, false);
    const std::uint64_t size = prefix_size(content, original);
    if (size > 0 && namesake.says_copy) {
      // Until the fingerprint covers the copy, the original could be truncated unnoticed.
      return size <= stream.print.length || source_.is_starting ? Likeness::copy : Likeness::undecided;
    }
    if (size > 0 || stream.print.matches(original)) {
      return size > 0 && is_fresh(info, namesake) ? Likeness::undecided : Likeness::none;
    }
  } catch (const Fault& fault) {
    if (means_forbidden(fault.error)) {
      return Likeness::none;
    }
    if (fault.error != overtaken) {
      throw;
    }
  }
  // The stream has left its file, and may be in this one.
  stream.log->due = true;
  return Likeness::undecided;
}

}  // namespace logtrip::follow
