#include "decode/timestamp_reader.hpp"

#include <array>
#include <cmath>
#include <tuple>

#include "core/hash.hpp"
#include "search/lines.hpp"
#include "time/timestamp_format.hpp"
#include "time/timestamp_location.hpp"
#include "time/timestamp_syntax.hpp"
#include "time/zone.hpp"

namespace logtrip::decode {
namespace {

constexpr std::array<std::string_view, 4> time_fields{"@timestamp", "timestamp", "time", "ts"};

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

// Go's encoders can write a number of seconds as 1.7981064015e+09.
std::optional<TimePoint> leading_epoch(std::string_view text) {
  if (text.starts_with("1.") && text.ends_with("e+09")) {
    const std::optional<double> seconds = parse_number(text);
    return seconds ? std::optional{TimePoint{Duration{std::llround(*seconds * 1e6)}}} : std::nullopt;
  }
  return epoch_at(text.substr(text.starts_with('[') ? 1 : 0));
}

// The search for one record's timestamp.
class Search {
 public:
  Search(const std::optional<std::string>& format, Zone& zone, const TimestampContext& context)
      : format_(format),
        zone_(zone),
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
    if ((is_usual(TimestampLocation::Kind::access_log) && find_in_access_log(text)) ||
        (is_usual(TimestampLocation::Kind::text) && find_in_usual_place(line))) {
      return judged(resolved(), *usual_);
    }
    if (!format_ && is_structured(line)) {
      if (const std::optional<TimePoint> time = in_fields(fields)) {
        return time;
      }
    }
    if (const std::optional<TimePoint> epoch = epoch_in(line)) {
      return judged(epoch, {});
    }
    const std::optional<std::size_t> first = find(line, 0);
    const TimestampLocation place = first ? place_of(line, *first) : TimestampLocation{.is_evident = false};
    if (place.is_evident) {
      return judged(resolved(), place);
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

  bool find_in_access_log(std::string_view text) {
    const std::optional<WrittenTimestamp> stamp =
        format_ ? std::nullopt : access_log_timestamp(text, is_usual(TimestampLocation::Kind::access_log));
    stamp_ = stamp.value_or(stamp_);
    return stamp.has_value();
  }

  bool find_in_usual_place(std::string_view line) {
    for (auto at = find(line, 0); at; at = find(line, *at + 1)) {
      if (const TimestampLocation place = place_of(line, *at);
          place.resembles(*usual_) && place.words == usual_->words) {
        return true;
      }
    }
    return false;
  }

  std::optional<TimePoint> resolved() { return zone_.resolve(stamp_, context_); }

  std::optional<TimePoint> judged(std::optional<TimePoint> time, const TimestampLocation& place) {
    const bool is_believed =
        time && (context_.habit == nullptr || context_.habit->believes(place, *time, context_.file_changed));
    return is_believed ? time : std::nullopt;
  }

  [[nodiscard]] std::optional<TimePoint> epoch_in(std::string_view text) const {
    // Most dates are told from an epoch by these two bytes.
    if (format_ || text.size() <= 7 || !is_digit(text[3]) || !is_digit(text[7])) {
      return std::nullopt;
    }
    // Later than that, ten digits are more likely an id.
    const std::optional<TimePoint> epoch = leading_epoch(text);
    return epoch && *epoch <= context_.file_changed + std::chrono::days{366} ? epoch : std::nullopt;
  }

  std::optional<TimePoint> in_fields(LineFields& fields) {
    for (const bool only_usual : {true, false}) {
      for (const std::string_view name : time_fields) {
        const TimestampLocation place{.kind = TimestampLocation::Kind::field, .form = hash_bytes(name)};
        const std::string* value =
            only_usual && (usual_ == nullptr || !usual_->resembles(place)) ? nullptr : fields.find(name);
        if (const std::optional<TimePoint> time = value == nullptr ? std::nullopt : in_value(*value)) {
          return judged(time, place);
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
  const TimestampContext& context_;
  const TimestampLocation* usual_;
  WrittenTimestamp stamp_;
};

}  // namespace

TimestampReader::TimestampReader(TimestampSettings settings, parse::ParserPtr parser)
    : settings_(std::move(settings)), parser_(std::move(parser)), zone_(std::make_shared<Zone>(settings_.zone)) {}

std::optional<TimePoint> TimestampReader::read(const Record& record, LineFields& fields,
                                               const TimestampContext& context) {
  if (!settings_.enabled) {
    return std::nullopt;
  }
  Search search{settings_.format, *zone_, context};
  if (settings_.field) {
    const std::string* value = fields.find(*settings_.field);
    return value == nullptr ? record.wrapper_time : search.in_value(*value);
  }
  if (record.wrapper_time && !settings_.format) {
    return record.wrapper_time;
  }
  if (const auto written = settings_.format ? std::nullopt : parser_->time_in(record.text)) {
    return search.from_parser(*written, record.text, last_parsed_);
  }
  const std::optional<TimePoint> time = search.in_record(record.text, fields);
  return time ? time : record.wrapper_time;
}

void TimestampReader::survey(std::string_view whole_lines, const TimestampContext& context) {
  while (!whole_lines.empty() && context.habit != nullptr && context.habit->wants_a_sample()) {
    const std::size_t end = whole_lines.find('\n');
    const Record record{.text = search::without_cr(whole_lines.substr(0, end))};
    LineFields fields{record, *parser_};
    std::ignore = read(record, fields, context);
    whole_lines.remove_prefix(end + 1);
  }
}

}  // namespace logtrip::decode
