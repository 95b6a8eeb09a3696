#include "placement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/log.hpp"
#include "core/size.hpp"
#include "plan.hpp"

namespace logtrip::source {
namespace {

using namespace std::chrono_literals;

// A rotation is several steps, and a copy starts empty; this lets most of them finish before they are looked at.
constexpr Duration survey_delay = 20ms;

// How long a file that starts as before but has lost its end is given to get it back, as happens on NFS.
constexpr Duration shrink_patience = 1s;

// Retired streams kept for each log, besides those whose files could be taken for new ones.
constexpr std::size_t max_spare_retired = 4;

bool only_seems_short(Surroundings& around, Log& log, const Plan& plan) {
  if (plan.streams.empty()) {
    return false;
  }
  const Plan::Whereabouts& newest = plan.streams.back();
  const Stream& stream = *newest.stream;
  if (!newest.is_lost() || stream.phase != Phase::live || !stream.content || stream.print.length <= window_size ||
      !Window{*stream.content, window_size}.whole() || !stream.print.starts_like(*stream.content) ||
      Window{*stream.content, stream.print.length}.whole()) {
    return false;
  }
  log.short_since = log.short_since.value_or(around.clock.steady());
  return around.clock.steady() - *log.short_since < shrink_patience;
}

void report_unread(Ledger& ledger, Stream& stream, std::uint64_t saved, bool overwritten) {
  const std::uint64_t kept = std::max(saved, stream.status.offset);
  const std::string reason = overwritten ? "truncated" : "deleted";
  if (stream.known_size > kept) {
    ledger.count_loss(reason, fmt::format("{} was {} with at least {} unread, which no rotated file holds",
                                          stream.status.path, reason, format_size(stream.known_size - kept)));
  } else if (saved == 0 && stream.phase == Phase::live && stream.print.length > 0) {
    log::info(fmt::format("{} was {}, and left no rotated file", stream.status.path, reason));
  }
  stream.known_size = std::min(stream.known_size, kept);
}

void lose(Ledger& ledger, const Plan::Whereabouts& it, bool for_good) {
  Stream& stream = *it.stream;
  if (stream.is_active()) {
    report_unread(ledger, stream, 0, it.overwritten);
    ledger.end(stream);
  }
  ledger.locate(stream, "", it.overwritten ? os::FileInfo{} : stream.file);
  if (for_good && !stream.given_up && !stream.print.is_strong()) {
    stream.given_up = true;
    ledger.touch(stream);
  }
}

// An open file survives its deletion, so every active one is opened while there is room.
void hold(Ledger& ledger, Stream& stream, Candidate& file) {
  if (!stream.is_active() || stream.content || !(ledger.descriptors().has_room() || stream.packed)) {
    return;
  }
  if (file.content) {
    ledger.descriptors().adopt(stream, std::move(file.content));
  } else if (!stream.packed) {
    try {
      ledger.descriptors().open(stream);
    } catch (const Fault&) {
      ledger.wake(stream);  // reading tries again, and reports it
    }
  }
}

void follow(Ledger& ledger, const Plan::Whereabouts& it) {
  Stream& stream = *it.stream;
  if (it.copied && it.copied->length >= stream.copied.length) {
    stream.copied = *it.copied;
    ledger.touch(stream);
  }
  if (it.print) {
    if (it.print->length < stream.print.length) {
      report_unread(ledger, stream, it.print->length, it.overwritten);
      stream.written = std::min(stream.written, it.file->info.modified);
    }
    stream.print = *it.print;
    stream.known_size = std::max(stream.known_size, stream.print.length);
    ledger.touch(stream);
  }
  if (it.held) {
    ledger.locate(stream, "", stream.file);
    ledger.set_phase(stream, Phase::draining);
    return;
  }
  stream.packed = it.packed;
  stream.given_up = false;
  ledger.locate(stream, it.file->path, it.file->info);

  const Phase phase = it.file->live ? Phase::live : Phase::draining;
  if (stream.is_active()) {
    ledger.set_phase(stream, phase);
  } else if (it.grown || it.file->live) {
    if (stream.phase == Phase::retired) {
      ledger.begin(stream, phase);
    } else {
      stream.log->due = true;
    }
  }
  hold(ledger, stream, *it.file);
}

void admit(Ledger& ledger, Log& log, const Plan::Arrival& arrival) {
  Candidate& file = *arrival.file;
  Stream& stream = ledger.add_stream(log);
  stream.checkpoint.offset = arrival.start;
  stream.print = arrival.print;
  stream.copied = arrival.copied;
  stream.packed = arrival.packed;
  stream.known_size = arrival.print.length;
  stream.written = file.info.modified;
  stream.status = {.path = file.covered ? file.path : log.path, .offset = arrival.start};
  ledger.locate(stream, file.path, file.info);
  if (file.live || arrival.packed || arrival.start < arrival.print.length) {
    ledger.begin(stream, file.live ? Phase::live : Phase::draining);
    hold(ledger, stream, file);
  }
  if (log.source->skips.erase(file.info.id) > 0) {
    ledger.touch(*log.source);
  }
}

void drop_spare_retired(Ledger& ledger, Log& log) {
  const TimePoint concern = oldest_concern(log);
  std::vector<Stream*> spare;
  for (Stream* stream : log.streams) {
    if (stream->phase == Phase::retired &&
        (stream->location.empty() || !(changed_since(stream->file, concern) ||
                                       (!stream->packed && log.source->selection.covers(stream->location))))) {
      spare.push_back(stream);
    }
  }
  spare.resize(spare.size() - std::min(spare.size(), max_spare_retired));
  for (Stream* stream : spare) {
    ledger.remove(*stream);
  }
}

void carry_out(Ledger& ledger, Log& log, Plan& plan) {
  const Candidates& found = plan.candidates;
  const bool has_live_file = !found.files.empty() && found.files.back().live;
  const bool is_borrowed = found.occupant && !has_live_file;
  log.due = !plan.final || is_borrowed || (!log.is_new && found.target != log.target);

  for (const Plan::Whereabouts& it : plan.streams) {
    it.stream->sighted.clear();
    if (it.is_lost()) {
      lose(ledger, it, !plan.refusal);
    } else {
      follow(ledger, it);
    }
  }
  for (const Plan::Arrival& arrival : plan.arrivals) {
    admit(ledger, log, arrival);
  }
  for (Stream* stream : log.streams) {
    if (stream->is_active() && !stream->status.at_end) {
      ledger.wake(*stream);
    }
  }

  if (log.is_new || found.target != log.target || plan.horizon != log.horizon || plan.copies != log.copies) {
    ledger.touch(log);
  }
  log.is_new = false;
  log.target = found.target;
  log.horizon = plan.horizon;
  log.copies = std::move(plan.copies);
  log.occupant = found.occupant ? std::optional{found.occupant->id} : std::nullopt;
  log.signature = found.signature;
  log.undecided = std::move(plan.undecided);
  log.short_since.reset();
  drop_spare_retired(ledger, log);
}

}  // namespace

bool place_streams(Surroundings& around, Log& log) {
  log.due = true;
  try {
    Plan plan = make_plan(around, log);
    if (only_seems_short(around, log, plan)) {
      throw Fault{log.path, overtaken};
    }
    carry_out(around.ledger, log, plan);
    if (plan.refusal) {
      complain(log.problem, *log.source, *plan.refusal);
    } else {
      log.problem.reset();
    }
    return true;
  } catch (const Fault& fault) {
    if (fault.error == overtaken) {
      hurry(*log.source, around.clock);
    } else {
      complain(log.problem, *log.source, fault);
    }
    return false;
  }
}

void hurry(FollowedSource& source, const os::Clock& clock) {
  source.next_survey = std::min(source.next_survey, std::max(source.rested, clock.steady() + survey_delay));
}

}  // namespace logtrip::source
