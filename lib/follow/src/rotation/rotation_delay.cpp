#include "rotation/rotation_delay.hpp"

#include "rotation/lookalike_paths.hpp"

namespace logtrip::follow {
namespace {

using namespace std::chrono_literals;

// How long a file that starts as before but has lost its end is given to get it back, as happens on NFS.
constexpr Duration shrink_patience = 1s;

// The same for one that is gone, or all but empty, as it is for a moment when an editor saves it.
constexpr Duration save_patience = 250ms;

// The longest wait for a poll whose search does not fail.
constexpr Duration poll_patience = 10s;

// Only a poll finds the other directories that a copy may have gone to.
bool awaits_poll(const os::Clock& clock, const Log& log, const RotationPlan::StreamLocation& it) {
  return it.is_lost() && log.source->spans_directories() && log.suspense->poll == log.source->polls &&
         clock.steady() - log.suspense->since < poll_patience;
}

bool may_come_back(FollowerContext& context, Log& log, const RotationPlan::StreamLocation& it, const Candidate* live) {
  Stream& stream = *it.stream;
  if (!stream.content || stream.print.length == 0) {
    return false;
  }
  const Duration waited = context.clock.steady() - log.suspense->since;
  if (live == nullptr) {
    return waited < save_patience && context.table.descriptors().has_room();
  }
  if (!live->content) {
    return false;
  }
  const std::uint64_t size = live->content->size();
  if (size >= stream.print.length || (size > 0 && !stream.print.starts_like(*live->content))) {
    return false;
  }
  stream.doubted = true;
  if (it.overwritten && size < window_size) {
    log.suspense->emptied = stream.print.length;
  }
  return waited < (size < window_size ? save_patience : shrink_patience);
}

}  // namespace

bool is_premature(FollowerContext& context, Log& log, const RotationPlan& plan) {
  const std::vector<Candidate>& files = plan.candidates.files;
  const Candidate* live = !files.empty() && files.back().live ? &files.back() : nullptr;
  if (!plan.streams.empty()) {
    const RotationPlan::StreamLocation& newest = plan.streams.back();
    if (newest.stream->phase == Phase::live && (newest.is_lost() || newest.set_aside)) {
      log.suspense = log.suspense.value_or(Log::Suspense{context.clock.steady(), log.source->polls});
      if (may_come_back(context, log, newest, live) || awaits_poll(context.clock, log, newest)) {
        return true;
      }
    }
  }
  return !log.is_new && live != nullptr && !live->taken && live->content &&
         LookalikePaths{context, *log.source}.must_wait(log.path, live->info);
}

}  // namespace logtrip::follow
