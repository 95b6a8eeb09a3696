#include "timekeeper.hpp"

#include <fmt/format.h>

#include "core/log.hpp"
#include "search/lines.hpp"

namespace logtrip::engine {
namespace {

constexpr std::size_t max_look_back_lines = 64;
constexpr Duration suspicious_skew = std::chrono::minutes{5};
constexpr Duration just_written = std::chrono::seconds{10};

}  // namespace

void Timekeeper::begin_block(SourcePlan& source, const FileClock::Block& block) {
  source_ = &source;
  block_ = block;
  last_stamp_.reset();
  clock_.begin(block);
}

std::optional<TimePoint> Timekeeper::stamp_of(const decode::Record& record, decode::LineFields& fields) {
  return source_->stamps.read(record, fields, {.file_changed = block_.modified, .clock = clock_.latest()});
}

std::optional<TimePoint> Timekeeper::stamp_of(std::string_view line) {
  const decode::Record record{.text = search::without_cr(line)};
  decode::LineFields fields{record};
  return stamp_of(record, fields);
}

TimePoint Timekeeper::observe(std::optional<TimePoint> stamp) {
  const bool had_stamp = clock_.latest().has_value();
  const TimePoint time = clock_.observe(stamp);
  if (!had_stamp) {
    first_time_ = clock_.latest();
  }
  last_stamp_ = stamp ? stamp : last_stamp_;
  return time;
}

TimePoint Timekeeper::take(const decode::Record& record, decode::LineFields& fields) {
  const std::optional<TimePoint> stamp = stamp_of(record, fields);
  if (!stamp || *stamp > block_.now) {
    look_back();
  }
  passed_ = {};
  return observe(stamp);
}

void Timekeeper::pass_over(std::string_view whole_lines) {
  if (source_->group == 0 || !source_->spec.timestamp.enabled) {
    passed_ = whole_lines;
    return;
  }
  while (!whole_lines.empty()) {
    const std::size_t end = whole_lines.find('\n');
    observe(stamp_of(whole_lines.substr(0, end)));
    whole_lines.remove_prefix(end + 1);
  }
}

void Timekeeper::look_back() {
  std::string_view lines = std::exchange(passed_, {});
  for (std::size_t count = 0; count < max_look_back_lines && !lines.empty(); ++count) {
    lines.remove_suffix(1);
    const std::size_t begin = lines.rfind('\n') + 1;
    const std::optional<TimePoint> stamp = stamp_of(lines.substr(begin));
    if (observe(stamp) == stamp) {
      return;
    }
    lines = lines.substr(0, begin);
  }
}

void Timekeeper::end_block(const std::string& file) {
  look_back();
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
