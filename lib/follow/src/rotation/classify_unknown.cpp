#include <algorithm>
#include <array>

#include "rotation/rotated_names.hpp"
#include "rotation/rotation_search.hpp"

namespace logtrip::follow {
namespace {

// How much of an unread archive its first fingerprint covers.
constexpr std::size_t archive_sample = 8 * window_size;

// To see whether a rotation is only a copy, it is compared with this many of the newest streams, and with all those
// whose files have just been deleted.
constexpr std::size_t max_originals = 4;

class UnknownClassifier : public RotationSearch {
 public:
  using RotationSearch::RotationSearch;

  void run() {
    for_free_files([&](Candidate& file) { judge(file); });
  }

 private:
  void note_copy(const Candidate& file) { plan_.copies[file.info.id] = version_of(file.info); }

  void judge(Candidate& file) {
    if (file.live) {
      arrive(file, false);
      return;
    }
    const bool recent = changed_since(file.info, plan_.horizon);
    const bool known_copy = is_known_copy(file);
    // A new log takes note of its predecessor, which may yet be compressed and so look recent.
    const bool predecessor = log_.is_new && &file == newest_rotation() && !has_archive_name(file.path);
    if (!file.rotation || !(recent || known_copy || file.covered || predecessor)) {
      return;
    }
    if (known_copy) {
      note_copy(file);
    } else if (file.info.size > 0 && !is_copy(file) && !is_own(file)) {
      const bool old = log_.is_new && !file.covered && !log_.source->skips.contains(file.info.id);
      if (!open(file).packed() || !old) {
        arrive(file, old);
        return;
      }
      note_copy(file);
    }
    if (recent || file.covered) {
      plan_.undecided.emplace_back(file.path, file.info);
    }
  }

  const Candidate* newest_rotation() {
    const auto found = std::find_if(files().rbegin(), files().rend(), [](const Candidate& it) { return it.rotation; });
    return found == files().rend() ? nullptr : &*found;
  }

  bool is_own(const Candidate& file) {
    return context_.own_files.includes(or_fault(context_.files.resolve(file.path), file.path));
  }

  bool is_copy(Candidate& file) {
    std::size_t compared = 0;
    for (std::size_t index = plan_.streams.size(); index-- > 0;) {
      StreamLocation& it = plan_.streams[index];
      const bool comparable = !it.is_lost() && !it.packed && it.stream->is_active();
      if (comparable && (it.held || compared++ < max_originals) && is_copy_of(file, it)) {
        return true;
      }
      if (is_last_copy(file, *it.stream)) {
        note_copy(file);
        return true;
      }
    }
    Candidate& newest = files().back();
    const std::uint64_t size = newest.live && !newest.taken ? prefix_size(open(file), open(newest)) : 0;
    if (size == 0) {
      return false;
    }
    copy_of_arrival_ = Fingerprint::of(open(file), size);
    plan_.final = false;
    return true;
  }

  // A copy is settled once a stream's fingerprint covers it. Until then, its original could be truncated unnoticed.
  bool is_copy_of(Candidate& file, StreamLocation& it) {
    const Fingerprint& print = it.print ? *it.print : it.stream->print;
    Content& copy = open(file);
    // The first archive to start like a file that has just been deleted is that file's.
    if (it.held && print.length > large_content && copy.packed() && !it.copied && it.stream->copied.length == 0 &&
        print.starts_like(copy)) {
      it.copied = print;
    } else if (const std::uint64_t size = prefix_size(copy, it.held ? *it.stream->content : open(*it.file));
               size == 0) {
      return false;
    } else if (size <= print.length) {
      it.copied = Fingerprint::of(copy, size);
    } else {
      plan_.final = false;
      return true;
    }
    note_copy(file);
    return true;
  }

  void arrive(Candidate& file, bool old) {
    Content& content = open(file);
    RotationPlan::Arrival arrival{.file = &file, .packed = content.packed()};
    std::uint64_t length = 0;
    if (content.packed()) {
      std::array<char, archive_sample> sample;
      length = content.read_at(0, sample);
    } else {
      length = content.size();
      const auto skip = log_.source->skips.find(file.info.id);
      const bool skips = skip != log_.source->skips.end() && skip->second <= std::max(length, file.info.size);
      arrival.start = old ? length : std::min(std::max(skips ? skip->second : 0, content.leading_hole()), length);
      const bool digests = file.live && skips && may_digest(arrival.start);
      arrival.digest = digests ? Digest::of(content, 0, arrival.start) : Digest::empty_at(arrival.start);
    }
    arrival.print = Fingerprint::of(content, length);
    if (file.live && copy_of_arrival_.length <= length && copy_of_arrival_.matches(content)) {
      arrival.copied = copy_of_arrival_;
    }
    plan_.arrivals.push_back(std::move(arrival));
  }

  // What `start: end` skips has to be read once, or a rewrite of it could not be noticed.
  bool may_digest(std::uint64_t size) {
    std::uint64_t& allowance = log_.source->digest_allowance;
    if (size <= Digest::max_cheap_size || size > std::min(allowance, Digest::max_size)) {
      return size <= Digest::max_cheap_size;
    }
    allowance -= size;
    return true;
  }

  Fingerprint copy_of_arrival_;
};

}  // namespace

void classify_unknown(FollowerContext& context, const Log& log, RotationPlan& plan) {
  UnknownClassifier{context, log, plan}.run();
}

}  // namespace logtrip::follow
