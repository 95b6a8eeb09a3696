#include "placement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/log.hpp"
#include "core/size.hpp"
#include "originals.hpp"
#include "outskirts.hpp"
#include "patience.hpp"
#include "plan.hpp"

namespace logtrip::follow {
namespace {

using namespace std::chrono_literals;

// A rotation is several steps, and a copy starts empty; this lets most of them finish before they are looked at.
constexpr Duration survey_delay = 20ms;

// Retired streams kept for each log, besides those whose files could be taken for new ones.
constexpr std::size_t max_spare_retired = 4;

// Counts the loss of what is known to be there beyond the first `saved` bytes, and was not read.
bool report_unread(Ledger& ledger, const Plan::Whereabouts& it, std::uint64_t saved, std::string_view cause) {
  Stream& stream = *it.stream;
  const std::uint64_t kept = std::max(saved, stream.status.offset);
  if (stream.known_size <= kept) {
    return false;
  }
  ledger.count_loss(it.overwritten ? "truncated" : "deleted",
                    fmt::format("{} {}; at least {} unread is lost", stream.status.path, cause,
                                format_size(stream.known_size - kept)));
  stream.known_size = kept;
  return true;
}

std::string cause_of_loss(os::FileSystem& files, const Plan& plan, const Plan::Whereabouts& it) {
  for (const std::string& path : plan.candidates.foreign) {
    if (changed_since(files.inspect(path).value, it.stream->written)) {
      return fmt::format("was rotated to {}, but only gzip, zstd, xz and bzip2 are unpacked", path);
    }
  }
  return fmt::format(
      "was {}, and no rotated file {}",
      it.overwritten ? "truncated or rewritten" : "deleted or moved to another directory",
      it.stream->log->source->rotated.paths.empty()
          ? "beside it holds its lines (if rotations go elsewhere, as with olddir, name the place in the "
            "source's `rotated`)"
          : "beside it or under the source's `rotated` holds its lines");
}

void report_lost(Surroundings& around, const Plan& plan, const Plan::Whereabouts& it) {
  const Stream& stream = *it.stream;
  const std::string cause = cause_of_loss(around.files, plan, it);
  if (report_unread(around.ledger, it, 0, cause) || stream.phase != Phase::live) {
    return;
  }
  // An empty stream cannot be known again, so any rotation that arrives may be its file.
  const bool was_replaced_unseen = !it.overwritten && plan.arrivals.size() == 1 && plan.arrivals.back().file->live;
  if (stream.print.length > 0 && (stream.content || !plan.candidates.occupant)) {
    log::info(fmt::format("{} {}", stream.status.path, cause));
  } else if (stream.print.length > 0 || was_replaced_unseen) {
    log::warning(fmt::format("{} {}; any lines since it was last read are lost", stream.status.path, cause));
  }
}

void lose(Surroundings& around, const Plan& plan, const Plan::Whereabouts& it) {
  Ledger& ledger = around.ledger;
  Stream& stream = *it.stream;
  if (stream.is_active()) {
    if (it.overwritten) {
      note_truncation(stream, around.clock.steady());
    }
    report_lost(around, plan, it);
    ledger.end(stream);
  }
  ledger.locate(stream, "", it.overwritten ? os::FileInfo{} : stream.file);
  if (!plan.refusal && !stream.given_up && !stream.print.is_strong()) {
    stream.given_up = true;
    ledger.touch(stream);
  }
}

// A writer may still have the replaced file open. What it adds there is a stream of its own.
void drain_replaced(Ledger& ledger, const Plan::Whereabouts& it) {
  Stream& stream = *it.stream;
  const os::FileInfo file = stream.file;
  std::unique_ptr<Content> content = ledger.descriptors().take(stream);
  ledger.locate(stream, it.file->path, it.file->info);
  if (!content) {
    return;
  }
  Stream& rest = ledger.add_stream(*stream.log);
  rest.print = *it.left_behind;
  rest.checkpoint.offset = rest.known_size = rest.print.length;
  rest.digest = Digest::empty_at(rest.print.length);
  rest.given_up = true;
  rest.written = rest.vouched = file.modified;
  rest.status.path = stream.status.path;
  rest.file = file;
  ledger.descriptors().adopt(rest, std::move(content));
  ledger.locate(rest, "", file);
  ledger.begin(rest, Phase::draining);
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
      report_unread(ledger, it, it.print->length, "was truncated, and its copy lacks its end");
      stream.digest = Digest::empty_at(stream.status.offset);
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
  if (it.left_behind) {
    drain_replaced(ledger, it);
  }
  if (it.file->info.id != stream.file.id || it.left_behind) {
    stream.vouched = it.file->info.modified;
    stream.padding = {};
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
  stream.digest = arrival.digest;
  stream.written = stream.vouched = file.info.modified;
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

// The streams of logs that now show to be rotations must have their say before any file counts as new.
bool merge_series(Ledger& ledger, Log& log, const Plan& plan) {
  bool merged = false;
  for (const std::string& path : plan.new_series) {
    for (auto& [other_path, other] : log.source->logs) {
      if (!other.streams.empty() && are_of_a_series(log, path, other_path)) {
        ledger.merge(other, log);
        merged = true;
      }
    }
  }
  return merged;
}

void carry_out(Surroundings& around, Log& log, Plan& plan) {
  Ledger& ledger = around.ledger;
  const Candidates& found = plan.candidates;
  const bool has_live_file = !found.files.empty() && found.files.back().live;
  const bool is_borrowed = found.occupant && !has_live_file;
  log.due = !plan.final || is_borrowed || (!log.is_new && found.target != log.target);

  for (const Plan::Whereabouts& it : plan.streams) {
    it.stream->sighted.clear();
    if (it.is_lost()) {
      lose(around, plan, it);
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
  log.suspense.reset();
  drop_spare_retired(ledger, log);
}

}  // namespace

bool place_streams(Surroundings& around, Log& log) {
  log.due = true;
  around.ledger.make_room();
  try {
    Plan plan = make_plan(around, log);
    if (merge_series(around.ledger, log, plan)) {
      plan = make_plan(around, log);
    }
    if (is_premature(around, log, plan)) {
      throw Fault{log.path, overtaken};
    }
    carry_out(around, log, plan);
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

}  // namespace logtrip::follow
