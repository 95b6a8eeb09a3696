#include "plan.hpp"

#include <algorithm>

#include "core/size.hpp"
#include "family.hpp"
#include "paths.hpp"

namespace logtrip::source {
namespace {

using namespace std::chrono_literals;
using Whereabouts = Plan::Whereabouts;

// Unpacking more than this, only to be sure of an archive that need not be read, would hold up other files.
constexpr std::uint64_t large_content = 16 * mebibyte;

// How much of an unread archive its first fingerprint covers.
constexpr std::size_t archive_sample = 8 * window_size;

// The longest that copytruncate is taken to pause between its copy and its truncation.
constexpr Duration max_copy_pause = 60s;

// A rotation is compared with this many of the newest streams, to see whether it is only a copy.
constexpr std::size_t max_originals = 4;

class Planner {
 public:
  Planner(Surroundings& around, const Log& log)
      : around_(around), log_(log), plan_{.candidates = find_candidates(around, log), .horizon = log.horizon} {
    for (Stream* stream : log.streams) {
      plan_.streams.push_back({.stream = stream, .packed = stream->packed});
    }
    if (log.is_new && plan_.candidates.occupant) {
      plan_.horizon = time_of_occupant();
    }
  }

  Plan run() {
    // Newest first, since a file that was truncated has had the identity of several streams.
    std::for_each(plan_.streams.rbegin(), plan_.streams.rend(), [&](Whereabouts& it) { find_by_identity(it); });
    for_free_files([&](Candidate& file) { find_by_content(file); });
    for (const bool guess : {false, true}) {
      for_free_files([&](Candidate& file) { find_short_copy(file, guess); });
    }
    for (Whereabouts& it : plan_.streams) {
      strengthen(it);
    }
    for_free_files([&](Candidate& file) { judge(file); });
    confirm();
    return std::move(plan_);
  }

 private:
  [[nodiscard]] std::vector<Candidate>& files() { return plan_.candidates.files; }

  [[nodiscard]] TimePoint time_of_occupant() const {
    return std::min(plan_.candidates.occupant->modified, around_.clock.now());
  }

  Content& open(Candidate& file) {
    if (!file.content) {
      file.content = std::make_unique<Content>(around_.files, file.path, file.info.id, !file.live);
    }
    return *file.content;
  }

  // Only a few files stay open, however many rotations there are.
  static void release(Candidate& file) {
    if (!file.live && file.content && !(file.taken && file.content->packed())) {
      file.content.reset();
    }
  }

  // One file that may not be read must not keep the rest from being followed.
  template <typename Step>
  void unless_forbidden(Step step) {
    try {
      step();
    } catch (const Fault& fault) {
      if (!means_forbidden(fault.error)) {
        throw;
      }
      plan_.refusal = fault;
      plan_.final = false;
    }
  }

  template <typename Step>
  void for_free_files(Step step) {
    for (Candidate& file : files()) {
      if (!file.taken) {
        unless_forbidden([&] { step(file); });
        release(file);
      }
    }
  }

  static void place(Whereabouts& it, Candidate& file, bool packed) {
    it.file = &file;
    it.held = false;
    it.packed = packed;
    it.grown = !packed && file.info.size > it.stream->status.offset;
    file.taken = true;
  }

  void find_by_identity(Whereabouts& it) {
    const Stream& stream = *it.stream;
    const auto file =
        std::find_if(files().begin(), files().end(), [&](const Candidate& c) { return c.info.id == stream.file.id; });
    if (file == files().end()) {
      it.held = stream.content && is_intact(stream, *stream.content);
      it.overwritten = stream.content && !it.held;
      return;
    }
    // Without a descriptor, a birth time or content, an inode number alone is weak evidence.
    const bool doubtful = stream.location.empty() ? stream.file.id.born == TimePoint{}
                                                  : stream.print.length == 0 && file->rotation && file->info.size > 0;
    if (file->taken || (doubtful && !stream.content)) {
      return;
    }
    bool intact = true;
    if (stream.content) {
      intact = is_intact(stream, *stream.content);
    } else if (stream.is_active() || file->info != stream.file) {
      unless_forbidden([&] { intact = open(*file).packed() == stream.packed && is_intact(stream, open(*file)); });
      release(*file);
    }
    it.overwritten = !intact;
    if (intact) {
      place(it, *file, stream.packed);
    }
  }

  static bool is_intact(const Stream& stream, Content& content) {
    if (stream.packed) {
      return &content == stream.content.get() || stream.print.starts_like(content);
    }
    // An empty stream makes way for one that starts after the hole.
    return stream.print.length == 0 ? content.leading_hole() == 0 : stream.print.matches(content);
  }

  [[nodiscard]] bool may_be_in(const Whereabouts& it, const Candidate& file) const {
    const Stream& stream = *it.stream;
    if (it.file != nullptr || stream.given_up || stream.print.length == 0) {
      return false;
    }
    if (file.live) {
      // Device numbers can change when the machine restarts.
      const bool remounted = file.info.id.inode == stream.file.id.inode && file.info.id.born == stream.file.id.born;
      return !it.overwritten && (stream.print.is_strong() || remounted);
    }
    return !it.held && changed_since(file.info, stream.written) && changed_since(file.info, concern_);
  }

  // The longest fingerprint that fits wins, because a short one may be only the banner of them all.
  void find_by_content(Candidate& file) {
    std::vector<Whereabouts*> seekers;
    for (Whereabouts& it : plan_.streams) {
      if (may_be_in(it, file)) {
        seekers.push_back(&it);
      }
    }
    std::stable_sort(seekers.begin(), seekers.end(),
                     [](const auto* a, const auto* b) { return a->stream->print.length > b->stream->print.length; });
    for (Whereabouts* it : seekers) {
      const Stream& stream = *it->stream;
      Content& content = open(file);
      const bool obvious = content.packed() && !stream.is_active() && stream.print.length > large_content &&
                           std::chrono::abs(file.info.modified - stream.file.modified) < 1s;
      if (obvious ? stream.print.starts_like(content) : stream.print.matches(content)) {
        if (!file.live && !stream.print.is_strong() && content.size() > stream.print.length &&
            has_better_claim(file, stream)) {
          return;
        }
        const bool grown = !obvious && Window{content, stream.status.offset + 1}.whole();
        place(*it, file, content.packed());
        it->grown = grown;
        return;
      }
    }
  }

  // Whether the file is a copy of the live file, or a second form of another stream.
  bool has_better_claim(Candidate& file, const Stream& claimant) {
    if (files().back().live && !open(file).packed() && is_prefix(open(file), open(files().back()))) {
      return true;
    }
    return std::any_of(plan_.streams.begin(), plan_.streams.end(), [&](const Whereabouts& it) {
      const Stream& other = *it.stream;
      return (other.copied.length > claimant.print.length && is_last_copy(file, other)) ||

             (it.held && is_prefix(open(file), *other.content));
    });
  }

  bool is_last_copy(Candidate& file, const Stream& stream) {
    return stream.copied.length > 0 && stream.copied.matches(open(file)) &&
           !Window{open(file), stream.copied.length + 1}.whole();
  }

  // Lines written between copytruncate's copy and its truncation leave the copy shorter than what was read. Unless
  // the copy was seen beside its original, only its start and its time speak for it.
  bool is_short_copy(Candidate& file, const Stream& stream, bool guess) {
    if (!guess) {
      return changed_since(file.info, concern_ - max_copy_pause) && is_last_copy(file, stream);
    }
    return changed_since(file.info, std::max(log_.horizon, stream.written - max_copy_pause)) &&
           file.info.modified <= std::max(stream.written, stream.active) + 1s && file.info.id != stream.file.id &&
           !log_.copies.contains(file.info.id) && stream.print.starts_like(open(file)) &&
           open(file).size() < stream.print.length && !has_better_claim(file, stream);
  }

  void find_short_copy(Candidate& file, bool guess) {
    for (Whereabouts& it : plan_.streams) {
      if (!file.live && it.is_lost() && it.stream->is_active() && is_short_copy(file, *it.stream, guess)) {
        it.print = guess ? Fingerprint::of(open(file), open(file).size()) : it.stream->copied;
        place(it, file, open(file).packed());
        return;
      }
    }
  }

  // A rotated file may be compressed before it is read, and must then be known by its content.
  void strengthen(Whereabouts& it) {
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

  void judge(Candidate& file) {
    if (file.live) {
      arrive(file, false);
      return;
    }
    const bool recent = changed_since(file.info, plan_.horizon);
    const auto copy = log_.copies.find(file.info.id);
    const bool known_copy = copy != log_.copies.end() && copy->second == file.info.size;
    // A new log takes note of its predecessor, which may yet be compressed and so look recent.
    const bool predecessor = log_.is_new && &file == newest_rotation() && !has_archive_name(file.path);
    if (!file.rotation || !(recent || known_copy || file.covered || predecessor)) {
      return;
    }
    if (known_copy) {
      plan_.copies.insert(*copy);
    } else if (file.info.size > 0 && !is_copy(file) && !is_own(file)) {
      const bool old = log_.is_new && !file.covered && !log_.source->skips.contains(file.info.id);
      if (!open(file).packed() || !old) {
        arrive(file, old);
        return;
      }
      plan_.copies[file.info.id] = file.info.size;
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
    return around_.own_files.includes(or_fault(around_.files.resolve(file.path), file.path));
  }

  bool is_copy(Candidate& file) {
    std::size_t compared = 0;
    for (auto it = plan_.streams.rbegin(); it != plan_.streams.rend(); ++it) {
      const bool comparable = !it->is_lost() && !it->packed && it->stream->is_active();
      if (comparable && compared++ < max_originals && is_copy_of(file, *it)) {
        return true;
      }
      if (is_last_copy(file, *it->stream)) {
        plan_.copies[file.info.id] = file.info.size;
        return true;
      }
    }
    Candidate& newest = files().back();
    if (!newest.live || newest.taken || !is_prefix(open(file), open(newest))) {
      return false;
    }
    copy_of_arrival_ = Fingerprint::of(open(file), open(file).size());
    plan_.final = false;
    return true;
  }

  // A copy is settled once a stream's fingerprint covers it. Until then, its original could be truncated unnoticed.
  bool is_copy_of(Candidate& file, Whereabouts& it) {
    const Fingerprint& print = it.print ? *it.print : it.stream->print;
    Content& copy = open(file);
    // The first archive to start like a file that has just been deleted is that file's.
    if (it.held && print.length > large_content && copy.packed() && !it.copied && it.stream->copied.length == 0 &&
        print.starts_like(copy)) {
      it.copied = print;
    } else if (!is_prefix(copy, it.held ? *it.stream->content : open(*it.file))) {
      return false;
    } else if (const std::uint64_t size = copy.size(); size <= print.length) {
      it.copied = Fingerprint::of(copy, size);
    } else {
      plan_.final = false;
      return true;
    }
    plan_.copies[file.info.id] = file.info.size;
    return true;
  }

  void arrive(Candidate& file, bool old) {
    Content& content = open(file);
    Plan::Arrival arrival{.file = &file, .packed = content.packed()};
    std::uint64_t length = 0;
    if (content.packed()) {
      std::array<char, archive_sample> sample;
      length = content.read_at(0, sample);
    } else {
      length = content.size();
      const auto skip = log_.source->skips.find(file.info.id);
      const bool skips = skip != log_.source->skips.end() && skip->second <= length;
      arrival.start = old ? length : std::max(skips ? skip->second : 0, std::min(content.leading_hole(), length));
    }
    arrival.print = Fingerprint::of(content, length);
    if (file.live && copy_of_arrival_.length <= length && copy_of_arrival_.matches(content)) {
      arrival.copied = copy_of_arrival_;
    }
    plan_.arrivals.push_back(std::move(arrival));
  }

  // The steps above took time, and hold only if no rotation went on meanwhile.
  void confirm() {
    const bool alone = files().size() == 1 && files().back().live &&
                       std::all_of(plan_.streams.begin(), plan_.streams.end(),
                                   [](const Whereabouts& it) { return it.file != nullptr || !it.stream->is_active(); });
    if (alone) {
      return;
    }
    for (const Whereabouts& it : plan_.streams) {
      if (it.file != nullptr && it.file->live && it.file->content && !it.stream->print.matches(*it.file->content)) {
        throw Fault{log_.path, overtaken};
      }
    }
    around_.directories.next_round();
    const std::string& target = log_.is_new ? plan_.candidates.target : log_.target;
    const os::Outcome<os::FileInfo> occupant = around_.files.inspect(log_.path);
    if (current_signature(around_.directories, target) != plan_.candidates.signature ||
        (plan_.candidates.occupant && occupant.value.id != plan_.candidates.occupant->id)) {
      throw Fault{log_.path, overtaken};
    }
    if (plan_.final && plan_.candidates.complete && plan_.candidates.occupant) {
      plan_.horizon = std::max(plan_.horizon, time_of_occupant());
    }
  }

  Surroundings& around_;
  const Log& log_;
  Plan plan_;
  TimePoint concern_ = oldest_concern(log_);
  Fingerprint copy_of_arrival_;
};

}  // namespace

Plan make_plan(Surroundings& around, const Log& log) { return Planner{around, log}.run(); }

TimePoint oldest_concern(const Log& log) {
  TimePoint oldest = log.horizon;
  for (const Stream* stream : log.streams) {
    if (stream->is_active()) {
      oldest = std::min(oldest, stream->written);
    }
  }
  return oldest;
}

}  // namespace logtrip::source
