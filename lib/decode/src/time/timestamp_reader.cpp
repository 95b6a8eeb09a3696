#include "decode/timestamp_reader.hpp"

#include <algorithm>
#include <vector>

#include "core/hash.hpp"
#include "time/timestamp_format.hpp"
#include "time/timestamp_location.hpp"
#include "time/timestamp_shortcut.hpp"
#include "time/timestamp_syntax.hpp"
#include "time/zone.hpp"

namespace logtrip::decode {
namespace {

struct TimeField {
  std::string_view name;
  std::string json_key;
  TimestampLocation place;
};

// In the order in which they are tried.
const std::vector<TimeField>& time_fields() {
  static const std::vector<TimeField> fields = [] {
    std::vector<TimeField> all;
    const auto add = [&](std::initializer_list<std::string_view> names, bool is_evident) {
      for (const std::string_view name : names) {
        all.push_back({name,
                       '"' + std::string{name} + "\":",
                       {.kind = TimestampLocation::Kind::field, .form = hash_bytes(name), .is_evident = is_evident}});
      }
    };
    add({"@timestamp", "timestamp", "time", "ts"}, true);
    // Those of particular loggers, which another program may use for something else.
    add({"@t",
         "@time",
         "_time",
         "Timestamp",
         "TimeStamp",
         "timeStamp",
         "Time",
         "t.$date",
         "timeMillis",
         "instant.epochSecond",
         "asctime",
         "record.time.timestamp",
         "eventTime",
         "EventTime",
         "timeUnixNano",
         "__REALTIME_TIMESTAMP",
         "time_iso8601",
         "time_local",
         "StartUTC",
         "datetime",
         "date",
         "T",
         "t"},
        false);
    return all;
  }();
  return fields;
}

// Parsing fields costs far more than this look, and a line with a prefix of its own is neither JSON nor logfmt.
bool is_structured(std::string_view text) {
  if (!text.empty() && is_digit(text.front())) {
    return false;
  }
  std::size_t at = 0;
  while (at < text.size() && (is_word_byte(text[at]) || text[at] == '.' || text[at] == '@' || text[at] == '-')) {
    ++at;
  }
  return at == 0 ? trim(text).starts_with('{') : text.substr(at).starts_with('=');
}

// The search for one record's timestamp.
class Search {
 public:
  Search(const std::optional<std::string>& format, Zone& zone, TimestampShortcut& shortcut,
         const TimestampContext& context)
      : format_(format),
        zone_(zone),
        shortcut_(shortcut),
        context_(context),
        usual_(context.habit != nullptr ? context.habit->place() : nullptr) {}

  // A field's value, which is known to be the timestamp.
  std::optional<TimePoint> in_value(std::string_view text) {
    if (const std::optional<TimePoint> epoch = epoch_in(text)) {
      return epoch;
    }
    return find(text, 0) ? resolved() : std::nullopt;
  }

  // What a parser found where its format has the time. A line that does not fit the parser may still start with one.
  std::optional<TimePoint> from_parser(std::string_view written, std::string_view text, KnownTimestamp& last) {
    if (written.empty()) {
      return find(text, 0) == 0 ? resolved() : std::nullopt;
    }
    if (written == last.text) {
      return last.time;
    }
    const std::optional<TimePoint> time = in_value(written);
    if (time && stamp_.year && stamp_.utc_offset) {
      last.text = written;
      last.time = *time;
    }
    return time;
  }

  // The place where this file has its timestamps goes first, then those that a format gives away, and then any other.
  std::optional<TimePoint> in_record(std::string_view text, LineFields& fields) {
    const std::string_view start = text.substr(0, 2 * timestamp_search_size);
    const std::string_view line = start.substr(0, start.find('\n'));
    if (const std::optional<TimePoint> time = in_usual_place(text, line)) {
      return time;
    }
    if (!format_ && is_structured(line)) {
      TimestampLocation place;
      if (const std::optional<TimePoint> time = in_fields(fields, place)) {
        return judged(time, place);
      }
    }
    if (const std::optional<TimePoint> epoch = epoch_in(line)) {
      return judged(epoch, {});
    }
    const std::optional<std::size_t> first = find(line, 0);
    const TimestampLocation place = first ? place_of(line, *first) : TimestampLocation{.is_evident = false};
    if (place.is_evident) {
      return judged(first == 0 && is_usual(TimestampLocation::Kind::start) ? learnt({}, line) : resolved(), place);
    }
    if (find_in_access_log(text)) {
      return judged(resolved(), {.kind = TimestampLocation::Kind::access_log});
    }
    return first ? likeliest(line, *first, place) : std::nullopt;
  }

 private:
  [[nodiscard]] bool is_usual(TimestampLocation::Kind kind) const { return usual_ != nullptr && usual_->kind == kind; }

  // Each `find` leaves what it found in `stamp_`.
  std::optional<std::size_t> find(std::string_view text, std::size_t from) {
    return format_ ? find_formatted_timestamp(text, from, *format_, stamp_) : find_timestamp(text, from, stamp_);
  }

  std::optional<std::size_t> find_in_access_log(std::string_view text) {
    return format_ ? std::nullopt : access_log_timestamp(text, is_usual(TimestampLocation::Kind::access_log), stamp_);
  }

  std::optional<std::size_t> find_in_usual_place(std::string_view line) {
    for (auto at = find(line, 0); at; at = find(line, *at + 1)) {
      if (const TimestampLocation place = place_of(line, *at);
          place.resembles(*usual_) && place.words == usual_->words) {
        return at;
      }
    }
    return std::nullopt;
  }

  std::optional<TimePoint> in_usual_place(std::string_view text, std::string_view line) {
    if (const auto at = is_usual(TimestampLocation::Kind::access_log) ? find_in_access_log(text) : std::nullopt) {
      return judged(text[*at + 2] == '/' ? learnt({}, text.substr(*at)) : resolved(), *usual_);
    }
    if (const auto at = is_usual(TimestampLocation::Kind::text) ? find_in_usual_place(line) : std::nullopt) {
      return judged(learnt(line.substr(0, *at), line.substr(*at)), *usual_);
    }
    return is_usual(TimestampLocation::Kind::field) && !format_ ? in_leading_field(text) : std::nullopt;
  }

  // As resolved(), for one in the usual place.
  std::optional<TimePoint> learnt(std::string_view before, std::string_view from_stamp) {
    const std::optional<TimePoint> time = resolved();
    if (time) {
      shortcut_.learn(before, from_stamp, stamp_, *time, zone_, context_);
    }
    return time;
  }

  std::optional<TimePoint> resolved() { return zone_.resolve(stamp_, context_); }

  std::optional<TimePoint> judged(std::optional<TimePoint> time, const TimestampLocation& place) {
    const bool is_believed =
        time && (context_.habit == nullptr || context_.habit->believes(place, *time, context_.file_changed));
    return is_believed ? time : std::nullopt;
  }

  [[nodiscard]] std::optional<TimePoint> epoch_in(std::string_view text) const {
    // Most dates are told from an epoch by these bytes.
    if (format_ || text.size() < 4 ||
        (text[1] != '.' && (text.size() <= 7 || !is_digit(text[3]) || !is_digit(text[7])))) {
      return std::nullopt;
    }
    // Later than that, ten digits are more likely an id.
    const std::optional<TimePoint> epoch =
        text[1] == '.' ? epoch_with_exponent(text) : epoch_at(text.substr(text.starts_with('[') ? 1 : 0));
    return epoch && *epoch <= context_.file_changed + std::chrono::days{366} ? epoch : std::nullopt;
  }

  // The file's usual field, where it can be had without parsing the line.
  std::optional<TimePoint> in_leading_field(std::string_view text) {
    const auto field =
        std::ranges::find(time_fields(), usual_->form, [](const TimeField& each) { return each.place.form; });
    const std::optional<std::string_view> value =
        field == time_fields().end() ? std::nullopt : leading_json_string(text, field->json_key);
    if (!value || find(*value, 0) != 0) {
      return std::nullopt;
    }
    return judged(learnt(field->json_key, *value), *usual_);
  }

  // Sets `place` to that of the field.
  std::optional<TimePoint> in_fields(LineFields& fields, TimestampLocation& place) {
    for (const bool only_usual : {true, false}) {
      for (const TimeField& field : time_fields()) {
        if (only_usual && (usual_ == nullptr || !usual_->resembles(field.place))) {
          continue;
        }
        const auto value = fields.find(field.name);
        if (const std::optional<TimePoint> time = value ? in_value(*value) : std::nullopt) {
          place = field.place;
          return time;
        }
      }
    }
    return std::nullopt;
  }

  // Of a line's timestamps, from the one just found: one in a place like the usual, else the first that is not
  // embedded.
  std::optional<TimePoint> likeliest(std::string_view line, std::size_t first, TimestampLocation best_place) {
    WrittenTimestamp best = stamp_;
    bool best_is_embedded = is_embedded(line, first);
    for (std::optional<std::size_t> at = first; at; at = find(line, *at + 1)) {
      const TimestampLocation place = place_of(line, *at);
      if (usual_ != nullptr && usual_->resembles(place)) {
        return judged(resolved(), place);
      }
      if (best_is_embedded && !is_embedded(line, *at)) {
        best = stamp_;
        best_place = place;
        best_is_embedded = false;
      }
    }
    return judged(zone_.resolve(best, context_), best_place);
  }

  const std::optional<std::string>& format_;
  Zone& zone_;
  TimestampShortcut& shortcut_;
  const TimestampContext& context_;
  const TimestampLocation* usual_;
  WrittenTimestamp stamp_;
};

}  // namespace

TimestampReader::TimestampReader(TimestampSettings settings, parse::ParserPtr parser)
    : settings_(std::move(settings)),
      parser_(std::move(parser)),
      zone_(std::make_shared<Zone>(settings_.zone)),
      shortcut_(std::make_shared<TimestampShortcut>()) {}

[[gnu::flatten]] bool TimestampReader::recall(std::string_view text, TimePoint file_changed, TimestampHabit& habit,
                                              TimePoint& time) const {
  return shortcut_->read(text, file_changed, habit, time);
}

std::optional<TimePoint> TimestampReader::read(const Record& record, LineFields& fields,
                                               const TimestampContext& context) {
  if (!settings_.enabled) {
    return std::nullopt;
  }
  Search search{settings_.format, *zone_, *shortcut_, context};
  if (settings_.field) {
    const std::string* value = fields.find(*settings_.field);
    return value == nullptr ? record.wrapper_time : search.in_value(*value);
  }
  if (record.wrapper_time && !settings_.format) {
    return record.wrapper_time;
  }
  if (!settings_.format && fields.outcome() && fields.outcome()->time) {
    return search.from_parser(*fields.outcome()->time, record.text, last_parsed_);
  }
  if (TimePoint time; context.habit != nullptr && recall(record.text, context.file_changed, *context.habit, time)) {
    return time;
  }
  if (const auto written = settings_.format ? std::nullopt : parser_->time_in(record.text)) {
    return search.from_parser(*written, record.text, last_parsed_);
  }
  const std::optional<TimePoint> time = search.in_record(record.text, fields);
  return time ? time : record.wrapper_time;
}

}  // namespace logtrip::decode
