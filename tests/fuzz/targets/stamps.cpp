// Timestamps. Input: a strptime format on the first line, then log lines, each read with it and with `auto`.
#include "decode/timestamp_reader.hpp"
#include "targets.hpp"

namespace logtrip::fuzz {

void check_stamps(std::string_view input) {
  const std::vector<std::string_view> lines = split_lines(input);
  if (lines.empty()) {
    return;
  }
  const TimePoint now = parse_utc("2031-10-26T00:30:00.000Z").value();
  decode::TimestampReader automatic{{.zone = "Europe/Berlin"}};
  decode::TimestampReader formatted{{.format = std::string{lines.front()}, .zone = "America/St_Johns"}};
  for (const std::string_view line : lines) {
    const std::vector<char> copy(line.begin(), line.end());  // so that a read outside it shows
    const decode::Record record{.text = {copy.data(), copy.size()}};
    decode::LineFields fields{record};
    for (decode::TimestampReader* reader : {&automatic, &formatted}) {
      if (const std::optional<TimePoint> time = reader->read(record, fields, {.file_changed = now, .clock = now})) {
        require(parse_utc(format_utc(*time)) == std::chrono::floor<std::chrono::milliseconds>(*time),
                "a time that was read can be written and read back");
      }
    }
  }
}

}  // namespace logtrip::fuzz
