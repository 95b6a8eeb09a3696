#include "timekeeper.hpp"

#include <fmt/format.h>

#include "core/log.hpp"
#include "search/lines.hpp"

namespace logtrip::engine {
namespace {

// A look back for the last stamp is paid for by the bytes that went before. So it crosses a long stack trace, but
// costs a file with few stamps only a small share of its lines.
constexpr std::size_t bytes_per_look_back_line = 4 * kibibyte;
constexpr std::size_t short_look_back_lines = 8;
constexpr Duration suspicious_skew = std::chrono::minutes{5};
constexpr Duration just_written = std::chrono::seconds{10};

}  // namespace

void Timekeeper::begin_block(SourcePlan& source, const FileClock::Block& block) {
  source_ = &source;
  block_ = block;
  last_stamp_.reset();
  after_pause_ = after_pause_ || block.follows_idleness;
  clock_.begin(block);
}

std::optional<TimePoint> Timekeeper::stamp_of(const decode::Record& record, decode::LineFields& fields) {
  return source_->stamps.read(record, fields,
                              {.file_changed = block_.modified,
                               .clock = clock_.latest(),
                               .after_pause = after_pause_ && block_.pace == Pace::live,
                               .habit = &habit_});
}

// Such a stamp is read by the clock, which must then have seen every line before it.
bool Timekeeper::is_in_repeated_hour(TimePoint stamp, const decode::Record& record, decode::LineFields& fields) {
  const TimePoint minute = std::chrono::floor<std::chrono::minutes>(stamp);
  const auto differs_at = [&](Duration shift) {
    decode::StampHabit unchanged = habit_;
    return source_->stamps.read(
               record, fields, {.file_changed = block_.modified, .clock = stamp + shift, .habit = &unchanged}) != stamp;
  };
  if (minute != plain_minute_ && (differs_at(std::chrono::days{-1}) || differs_at(std::chrono::days{1}))) {
    return true;
  }
  plain_minute_ = minute;
  return false;
}

TimePoint Timekeeper::observe(std::optional<TimePoint> stamp) {
  const bool had_stamp = clock_.latest().has_value();
  const TimePoint time = clock_.observe(stamp);
  if (!had_stamp) {
    first_time_ = clock_.latest();
  }
  last_stamp_ = stamp ? stamp : last_stamp_;
  after_pause_ = after_pause_ && !stamp;
  return time;
}

TimePoint Timekeeper::take(const decode::Record& record, decode::LineFields& fields) {
  std::optional<TimePoint> stamp = stamp_of(record, fields);
  if (stamp && !passed_.empty() && is_in_repeated_hour(*stamp, record, fields)) {
    read_all(passed_);
    stamp = stamp_of(record, fields);
  } else if (!stamp || *stamp > block_.now) {
    look_back();
  }
  passed_ = {};
  return observe(stamp);
}

void Timekeeper::pass_over(std::string_view whole_lines) {
  if (source_->group == 0 || !source_->spec.timestamp.enabled) {
    source_->stamps.survey(whole_lines, {.file_changed = block_.modified, .habit = &habit_});
    passed_ = whole_lines;
    look_back_credit_ =
        std::min(look_back_credit_ + whole_lines.size() / bytes_per_look_back_line, max_look_back_lines);
  } else {
    read_all(whole_lines);
  }
}

void Timekeeper::read_all(std::string_view whole_lines) {
  while (!whole_lines.empty()) {
    const std::size_t end = whole_lines.find('\n');
    const decode::Record record{.text = search::without_cr(whole_lines.substr(0, end))};
    decode::LineFields fields{record};
    observe(stamp_of(record, fields));
    whole_lines.remove_prefix(end + 1);
  }
}

void Timekeeper::look_back() {
  const std::string_view passed = std::exchange(passed_, {});
  std::string_view lines = passed;
  for (std::size_t count = 0; !lines.empty() && (count < short_look_back_lines || look_back_credit_ > 0); ++count) {
    look_back_credit_ -= count < short_look_back_lines ? 0 : 1;
    lines.remove_suffix(1);
    const std::size_t begin = search::line_around(lines, lines.size()).begin;
    const decode::Record record{.text = search::without_cr(lines.substr(begin))};
    decode::LineFields fields{record};
    const std::optional<TimePoint> stamp = stamp_of(record, fields);
    if (stamp && is_in_repeated_hour(*stamp, record, fields)) {
      read_all(passed);
      return;
    }
    if (observe(stamp) == stamp) {
      return;
    }
    lines = lines.substr(0, begin);
  }
}

void Timekeeper::end_block(const std::string& file) {
  look_back();
  if (source_->group != 0 && last_stamp_ && clock_.is_far_ahead(*last_stamp_) &&
      !std::exchange(source_->warned_of_future, true)) {
    log::warning(fmt::format("{} has the stamp {}, which lies in the future, so rules over time ignore it", file,
                             format_utc(*last_stamp_)));
  }
  if (block_.pace != Pace::live || !last_stamp_ || source_->warned_of_zone) {
    return;
  }
  // A backlog is behind by nature, so only lines that were seen to arrive can show stamps that lag.
  const Duration skew = *last_stamp_ - block_.now;
  const bool seen_to_arrive = block_.follows_idleness && block_.now - block_.modified < just_written;
  if (std::chrono::abs(skew) > suspicious_skew && std::chrono::abs(skew) < std::chrono::days{1} &&
      (skew > Duration{} || seen_to_arrive)) {
    source_->warned_of_zone = true;
    log::warning(fmt::format(R"(the stamps in {} are {} {} this machine's time; check "timezone" of the source "{}")",
                             file, format_duration(std::chrono::round<std::chrono::minutes>(std::chrono::abs(skew))),
                             skew > Duration{} ? "ahead of" : "behind", source_->spec.name));
  }
}

}  // namespace logtrip::engine
