#include "hit_queue.hpp"

#include <algorithm>

#include "rules/judge.hpp"

namespace logtrip::engine {
namespace {

void raise_to(decode::ChannelMarks& marks, const decode::ChannelMarks& seen) {
  for (std::size_t channel = 0; channel < decode::channel_count; ++channel) {
    marks.at(channel) = std::max(marks.at(channel), seen.at(channel));
  }
}

void raise_to(DoneMarks& done, const decode::ChannelMarks& seen) {
  raise_to(done.plain, seen);
  raise_to(done.timed, seen);
}

}  // namespace

void HitQueue::drop_repeats(const decode::Record& record, const rules::RuleSet& rules,
                            std::vector<rules::Hit>& hits) const {
  std::erase_if(hits, [&](const rules::Hit& hit) {
    const decode::ChannelMarks& done = rules.rules()[hit.rule].lane ? restored_.timed : restored_.plain;
    return record.end <= done.at(static_cast<std::size_t>(record.channel));
  });
}

void HitQueue::push(PendingRecord pending, const decode::Record* whole_record) {
  if (records_.empty()) {
    raise_to(done_, seen_);
  }
  if (whole_record != nullptr) {
    note_seen(*whole_record);
  }
  pending.seen = seen_;
  hit_count_ += pending.hits.size();
  records_.push_back(std::move(pending));
}

void HitQueue::add_context(std::string_view text, const rules::RuleSet& rules) {
  const std::size_t first = records_.size() - std::min(records_.size(), spec::max_context_lines);
  for (std::size_t index = first; index < records_.size(); ++index) {
    PendingRecord& record = records_[index];
    if (record.lines_wanted == 0) {
      continue;
    }
    --record.lines_wanted;
    for (rules::Hit& hit : record.hits) {
      const rules::Rule& rule = rules.rules()[hit.rule];
      if (auto& after = hit.evidence.draft.after; after && after->size() < rule.spec.context.after) {
        after->push_back(rules::context_line(rule, text));
      }
    }
  }
}

void HitQueue::give_up_context(SteadyTime found_by) {
  for (PendingRecord& record : records_) {
    record.lines_wanted = record.found <= found_by ? 0 : record.lines_wanted;
  }
}

std::optional<SteadyTime> HitQueue::wanting_context_since() const {
  const auto first = records_.end() - static_cast<std::ptrdiff_t>(std::min(records_.size(), spec::max_context_lines));
  const auto wanting = std::find_if(first, records_.end(), [](const auto& record) { return record.lines_wanted > 0; });
  return wanting == records_.end() ? std::nullopt : std::optional{wanting->found};
}

void HitQueue::deliver_front(const rules::RuleSet& rules, const Receiver& receiver) {
  PendingRecord& record = records_.front();
  for (rules::Hit& hit : record.hits) {
    deliver(std::move(hit), record, rules, receiver);
  }
  raise_to(done_, record.seen);
  records_.pop_front();
  overtaken_ -= std::min<std::size_t>(overtaken_, 1);
}

void HitQueue::deliver_plain(const rules::RuleSet& rules, const Receiver& receiver) {
  for (; overtaken_ < records_.size() && records_[overtaken_].lines_wanted == 0; ++overtaken_) {
    PendingRecord& record = records_[overtaken_];
    for (rules::Hit& hit : std::exchange(record.hits, {})) {
      if (rules.rules()[hit.rule].lane) {
        record.hits.push_back(std::move(hit));
      } else {
        deliver(std::move(hit), record, rules, receiver);
      }
    }
    raise_to(done_.plain, record.seen);
  }
}

void HitQueue::deliver(rules::Hit&& hit, const PendingRecord& record, const rules::RuleSet& rules,
                       const Receiver& receiver) {
  --hit_count_;
  const alert::Alert& draft = hit.evidence.draft;
  const EarlyAlert early{draft.offset.value_or(0), rules.rules()[hit.rule].identity};
  if (std::find(done_.early.begin(), done_.early.end(), early) != done_.early.end()) {
    if (!draft.partial) {
      std::erase(done_.early, early);
    }
    return;
  }
  if (draft.partial) {
    done_.early.push_back(early);
  }
  receiver(std::move(hit), record);
}

void HitQueue::renumber(std::span<const std::optional<rules::RuleId>> successors) {
  for (PendingRecord& record : records_) {
    hit_count_ -= std::erase_if(record.hits, [&](const rules::Hit& hit) { return !successors[hit.rule]; });
    for (rules::Hit& hit : record.hits) {
      hit.rule = successors[hit.rule].value_or(0);
    }
  }
}

DoneMarks HitQueue::marks(std::uint64_t resume_offset) const {
  DoneMarks done = done_;
  if (records_.empty()) {
    raise_to(done, seen_);
  }
  std::erase_if(done.early, [&](const EarlyAlert& early) { return early.offset < resume_offset; });
  return done;
}

}  // namespace logtrip::engine
