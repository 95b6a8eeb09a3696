#include <algorithm>

#include "rotation/rotated_names.hpp"
#include "rotation/rotation_search.hpp"

namespace logtrip::follow {
namespace {

using namespace std::chrono_literals;

// The longest that copytruncate is taken to pause between its copy and its truncation.
constexpr Duration max_copy_pause = 60s;

class StreamLocator : public RotationSearch {
 public:
  using RotationSearch::RotationSearch;

  void run() {
    // Newest first, since a file that was truncated has had the identity of several streams.
    std::for_each(plan_.streams.rbegin(), plan_.streams.rend(), [&](StreamLocation& it) { find_by_identity(it); });
    for_free_files([&](Candidate& file) { find_by_content(file); });
    for (const bool guess : {false, true}) {
      for_free_files([&](Candidate& file) { find_short_copy(file, guess); });
    }
    for (StreamLocation& it : plan_.streams) {
      strengthen(it);
    }
  }

 private:
  static void place(StreamLocation& it, Candidate& file, bool packed) {
    it.file = &file;
    it.held = false;
    it.set_aside = false;
    it.packed = packed;
    it.grown = !packed && file.info.size > it.stream->status.offset;
    file.taken = true;
  }

  // Inode numbers are reused, so without a birth time or enough content one is weak evidence.
  static bool is_doubtful(const Stream& stream, const Candidate& file) {
    const bool has_birth_time = stream.file.id.born != TimePoint{};
    if (stream.location.empty()) {
      return !has_birth_time;
    }
    if (stream.packed || !file.rotation) {
      // An archive that has only just been begun is no rotation yet, and would pass for plain text.
      return !stream.packed && !file.live && has_archive_name(file.path);
    }
    if (stream.print.length == 0) {
      return file.info.size > 0 || !has_birth_time;
    }
    return !has_birth_time && !stream.print.is_strong() && file.info != stream.file;
  }

  bool has_outgrown(const Stream& stream, Candidate& file) {
    bool outgrown = !stream.packed && file.info.size != stream.print.length;
    if (outgrown) {
      unless_forbidden([&] { outgrown = open(file).size() != stream.print.length; });
      release(file);
    }
    return outgrown;
  }

  void find_by_identity(StreamLocation& it) {
    const Stream& stream = *it.stream;
    const auto file =
        std::find_if(files().begin(), files().end(), [&](const Candidate& c) { return c.info.id == stream.file.id; });
    if (file == files().end()) {
      it.held = stream.content && is_intact(stream, *stream.content);
      it.overwritten = stream.content && !it.held;
      it.set_aside = it.held && or_fault(stream.content->inspect(), log_.path).links == 0;
      return;
    }
    if (file->taken || (!stream.content && is_doubtful(stream, *file)) ||
        (stream.outran_its_copy() && (file->live || has_outgrown(stream, *file)))) {
      return;
    }
    bool intact = true;
    if (stream.content) {
      intact = is_intact(stream, *stream.content);
    } else if (stream.is_active() || file->info != stream.file) {
      unless_forbidden([&] { intact = open(*file).packed() == stream.packed && is_intact(stream, open(*file)); });
      release(*file);
    }
    // Once a file was seen to be emptied, the same text again is news. With more after it, it was only saved anew.
    if (intact && file->live && log_.suspense && log_.suspense->emptied > 0) {
      intact = open(*file).is_longer_than(log_.suspense->emptied);
    }
    it.overwritten = !intact;
    if (!intact) {
      return;
    }
    place(it, *file, stream.packed);
    it.set_aside = is_editors_backup(file->path, log_.target);
    if (it.grown && !stream.is_active()) {
      unless_forbidden([&] { it.grown = open(*file).is_longer_than(stream.status.offset); });
      release(*file);
    }
  }

  static bool is_intact(const Stream& stream, Content& content) {
    if (stream.packed) {
      return &content == stream.content.get() || stream.print.starts_like(content);
    }
    // An empty stream makes way for one that starts after the hole.
    return stream.print.length == 0 ? content.leading_hole() == 0 : is_in(stream, content);
  }

  static bool is_in(const Stream& stream, Content& content) {
    return stream.print.matches(content) && (!stream.doubted || stream.digest.matches(content));
  }

  // Device numbers can change when the machine restarts.
  static bool is_remounted(const Stream& stream, const Candidate& file) {
    return file.info.id.inode == stream.file.id.inode && file.info.id.born == stream.file.id.born;
  }

  // The live file has given way to another, and was not rotated.
  bool is_supplanted(const StreamLocation& it) {
    const Stream& stream = *it.stream;
    if (stream.phase != Phase::live || !(it.is_lost() || it.set_aside)) {
      return false;
    }
    bool rotated = false;
    for_free_files([&](Candidate& file) {
      rotated = rotated || (file.rotation && changed_since(file.info, stream.written) && !is_known_copy(file) &&
                            open(file).is_longer_than(0) && stream.print.starts_like(open(file)) &&
                            (stream.print.is_strong() || stream.print.matches(open(file))));
    });
    return !rotated;
  }

  [[nodiscard]] bool may_be_in(const StreamLocation& it, const Candidate& file) {
    const Stream& stream = *it.stream;
    if (stream.given_up || (stream.print.length == 0 && !(file.live && it.set_aside))) {
      return false;
    }
    if (file.live) {
      const bool is_sure = it.file == nullptr && (stream.print.is_strong() || is_remounted(stream, file));
      return !it.overwritten && !stream.outran_its_copy() && (is_sure || is_supplanted(it));
    }
    return it.is_lost() && changed_since(file.info, stream.written) && changed_since(file.info, concern_);
  }

  static bool continues(const Stream& stream, Content& content) {
    return is_in(stream, content) && (!stream.outran_its_copy() || content.size() == stream.print.length);
  }

  // Whether a new live file that starts with what was read is the old one, saved anew. A few lines that are merely the
  // same again are news.
  bool takes_over(StreamLocation& it, Candidate& file) {
    const Stream& stream = *it.stream;
    Content& content = open(file);
    if (is_remounted(stream, file)) {
      return true;
    }
    if (!(stream.print.is_strong() || content.is_longer_than(stream.print.length)) || !stream.digest.matches(content)) {
      return false;
    }
    if (it.is_lost() || stream.packed) {
      return true;
    }
    Content& old = stream.content ? *stream.content : open(*it.file);
    const std::uint64_t size = prefix_size(old, content);
    if (size == 0 || (stream.print.length == 0 && !content.is_longer_than(size))) {
      return false;
    }
    if (stream.content) {
      it.left_behind = Fingerprint::of(old, size);
    }
    return true;
  }

  // The longest fingerprint that fits wins, because a short one may be only the banner of them all.
  void find_by_content(Candidate& file) {
    std::vector<StreamLocation*> seekers;
    for (StreamLocation& it : plan_.streams) {
      if (may_be_in(it, file)) {
        seekers.push_back(&it);
      }
    }
    std::stable_sort(seekers.begin(), seekers.end(),
                     [](const auto* a, const auto* b) { return a->stream->print.length > b->stream->print.length; });
    for (StreamLocation* it : seekers) {
      const Stream& stream = *it->stream;
      Content& content = open(file);
      const bool obvious = content.packed() && !stream.is_active() && stream.print.length > large_content &&
                           std::chrono::abs(file.info.modified - stream.file.modified) < 1s;
      if (obvious ? stream.print.starts_like(content) : continues(stream, content)) {
        if (is_outbid(stream, file) || (file.live && !takes_over(*it, file))) {
          return;
        }
        const bool grown = !obvious && content.is_longer_than(stream.status.offset);
        place(*it, file, content.packed());
        it->grown = grown;
        return;
      }
    }
  }

  // A short fingerprint fits the file, but something else accounts for more of it.
  bool is_outbid(const Stream& stream, Candidate& file) {
    return !file.live && !stream.print.is_strong() && open(file).size() > stream.print.length &&
           has_better_claim(file, stream);
  }

  // Whether the file is a copy of the live file, or a second form of another stream.
  bool has_better_claim(Candidate& file, const Stream& claimant) {
    if (files().back().live && !open(file).packed() && is_prefix(open(file), open(files().back()))) {
      return true;
    }
    return std::any_of(plan_.streams.begin(), plan_.streams.end(), [&](const StreamLocation& it) {
      const Stream& other = *it.stream;
      return (other.copied.length > claimant.print.length && is_last_copy(file, other)) ||
             (it.held && is_prefix(open(file), *other.content));
    });
  }

  // Lines written between copytruncate's copy and its truncation leave the copy shorter than what was read. Unless
  // the copy was seen beside its original, only its start and its time speak for it.
  bool is_short_copy(Candidate& file, const Stream& stream, bool guess) {
    if (!guess) {
      return changed_since(file.info, concern_ - max_copy_pause) && is_last_copy(file, stream);
    }
    return changed_since(file.info, std::max(log_.horizon, stream.written - max_copy_pause)) &&
           file.info.modified <= std::max(stream.written, stream.active) + 1s && file.info.id != stream.file.id &&
           !is_known_copy(file) && stream.print.starts_like(open(file)) && open(file).size() < stream.print.length &&
           !has_better_claim(file, stream);
  }

  void find_short_copy(Candidate& file, bool guess) {
    for (StreamLocation& it : plan_.streams) {
      if (!file.live && it.is_lost() && it.stream->is_active() && is_short_copy(file, *it.stream, guess)) {
        it.print = guess ? Fingerprint::of(open(file), open(file).size()) : it.stream->copied;
        place(it, file, open(file).packed());
        return;
      }
    }
  }

  // A rotated file may be compressed before it is read, and must then be known by its content.
  void strengthen(StreamLocation& it) {
    const Stream& stream = *it.stream;
    if (it.is_lost() || it.packed || it.print || stream.print.is_strong() || (it.file != nullptr && it.file->live) ||
        (!stream.is_active() && !it.grown)) {
      return;
    }
    unless_forbidden([&] {
      Content& content = it.held ? *stream.content : open(*it.file);
      if (const std::uint64_t size = content.size(); size > stream.print.length) {
        it.print = Fingerprint::of(content, size);
      }
    });
    if (it.file != nullptr) {
      release(*it.file);
    }
  }

  TimePoint concern_ = oldest_concern(log_);
};

}  // namespace

void locate_streams(FollowerContext& context, const Log& log, RotationPlan& plan) {
  StreamLocator{context, log, plan}.run();
}

}  // namespace logtrip::follow
