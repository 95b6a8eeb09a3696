#include "decode/stamp_reader.hpp"

#include <array>
#include <cmath>

#include "stamp_format.hpp"
#include "stamp_syntax.hpp"
#include "zone.hpp"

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

}  // namespace

StampReader::StampReader(spec::Timestamp settings)
    : settings_(std::move(settings)), zone_(std::make_shared<Zone>(settings_.zone)) {}

std::optional<TimePoint> StampReader::read(const Record& record, LineFields& fields, const StampContext& context) {
  if (!settings_.enabled) {
    return std::nullopt;
  }
  if (settings_.field) {
    const std::string* value = fields.find(*settings_.field);
    return value == nullptr ? record.wrapper_time : read_text(*value, context);
  }
  const std::string_view start = record.text.substr(0, 2 * stamp_search_size);
  const std::string_view first_line = start.substr(0, start.find('\n'));
  if (settings_.format) {
    const std::optional<TimePoint> time = read_text(first_line, context);
    return time ? time : record.wrapper_time;
  }
  if (record.wrapper_time) {
    return record.wrapper_time;
  }
  return is_structured(first_line) ? read_structured(first_line, fields, context) : read_text(first_line, context);
}

std::optional<TimePoint> StampReader::read_structured(std::string_view text, LineFields& fields,
                                                      const StampContext& context) {
  for (const std::string_view name : time_fields) {
    if (const std::string* value = fields.find(name)) {
      if (const std::optional<TimePoint> time = read_text(*value, context)) {
        return time;
      }
    }
  }
  return read_text(text, context);
}

std::optional<TimePoint> StampReader::read_text(std::string_view text, const StampContext& context) {
  if (settings_.format) {
    const std::optional<WrittenStamp> stamp = first_formatted_stamp(text, *settings_.format);
    return stamp ? zone_->resolve(*stamp, context) : std::nullopt;
  }
  // Most dates are told from an epoch by these two bytes.
  if (text.size() > 7 && is_digit(text[3]) && is_digit(text[7])) {
    // Later than that, ten digits are more likely an id.
    if (const auto epoch = leading_epoch(text); epoch && *epoch <= context.file_changed + std::chrono::days{366}) {
      return epoch;
    }
  }
  WrittenStamp stamp;
  if (!read_first_stamp(text, stamp)) {
    return std::nullopt;
  }
  return zone_->resolve(stamp, context);
}

}  // namespace logtrip::decode
