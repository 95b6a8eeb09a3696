#include "plan.hpp"

#include <algorithm>

#include "inquiry.hpp"
#include "outskirts.hpp"

namespace logtrip::follow {
namespace {

// With no other file in sight and no stream astray, there is nothing to get wrong.
bool is_plain_case(const Plan& plan) {
  return plan.candidates.files.size() == 1 && plan.candidates.files.back().live &&
         std::all_of(plan.streams.begin(), plan.streams.end(), [](const Plan::Whereabouts& it) {
           return it.file != nullptr || (!it.stream->is_active() && it.stream->location.empty());
         });
}

// Where one stream has turned up, the files named like it are rotations too.
void complete_series(const Log& log, Plan& plan) {
  for (Candidate& file : plan.candidates.files) {
    const auto is_in_series = [&](const Plan::Whereabouts& it) {
      return it.file != nullptr && are_of_a_series(log, file.path, it.file->path);
    };
    if (!file.rotation && !file.live && std::any_of(plan.streams.begin(), plan.streams.end(), is_in_series)) {
      count_as_rotation(file, log);
      if (file.taken) {
        plan.new_series.push_back(file.path);
      }
    }
  }
}

// Making a plan takes time, and it holds only if no rotation went on meanwhile.
void confirm(Surroundings& around, const Log& log, const Plan& plan) {
  for (const Plan::Whereabouts& it : plan.streams) {
    if (it.file != nullptr && it.file->live && it.file->content && !it.stream->print.matches(*it.file->content)) {
      throw Fault{log.path, overtaken};
    }
  }
  const Candidates& found = plan.candidates;
  around.directories.next_round();
  const os::Outcome<os::FileInfo> occupant = around.files.inspect(log.path);
  if (current_signature(around.directories, log, log.is_new ? found.target : log.target) != found.signature ||
      (found.occupant && occupant.value.id != found.occupant->id)) {
    throw Fault{log.path, overtaken};
  }
}

}  // namespace

Plan make_plan(Surroundings& around, const Log& log) {
  Plan plan{.candidates = find_candidates(around, log), .horizon = log.horizon};
  for (Stream* stream : log.streams) {
    plan.streams.push_back({.stream = stream, .packed = stream->packed});
  }
  const std::optional<os::FileInfo>& occupant = plan.candidates.occupant;
  const TimePoint live_time = occupant ? std::min(occupant->modified, around.clock.now()) : log.horizon;
  if (log.is_new) {
    plan.horizon = live_time;
  }
  seek_streams(around, log, plan);
  complete_series(log, plan);
  judge_leftovers(around, log, plan);
  if (!is_plain_case(plan)) {
    confirm(around, log, plan);
    if (plan.final && plan.candidates.complete) {
      plan.horizon = std::max(plan.horizon, live_time);
    }
  }
  return plan;
}

TimePoint oldest_concern(const Log& log) {
  TimePoint oldest = log.horizon;
  for (const Stream* stream : log.streams) {
    if (stream->is_active()) {
      oldest = std::min(oldest, stream->written);
    }
  }
  return oldest;
}

}  // namespace logtrip::follow
