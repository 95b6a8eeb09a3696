// To add a type of sink, write its reader and give it a row in `sink_types`.
#include <array>

#include "access.hpp"
#include "read_sink_types.hpp"
#include "readers.hpp"
#include "settings/paths.hpp"
#include "settings/section.hpp"

namespace logtrip::config {
namespace {

spec::OutputFormat read_output_format(const Value& value) {
  static constexpr std::array<std::string_view, 2> words{"text", "json"};
  static constexpr std::array formats{spec::OutputFormat::text, spec::OutputFormat::json};
  return formats.at(value.choice(words).value_or(0));
}

std::string read_output_path(const Value& value) {
  const std::optional<std::string> written = value.path();
  // With an unset ${...} the sink will not be opened, and its path is only a name.
  std::string path = absolute_path(*value.node().file, written.value_or(value.node().text));
  if (written) {
    check_writable(value, path, Target::file);
  }
  return path;
}

void read_console(Section& section, spec::Sink& sink) {
  auto& console = sink.destination.emplace<spec::ConsoleSink>();
  section.find("format").read(console.format, read_output_format);
}

void read_file(Section& section, spec::Sink& sink) {
  auto& file = sink.destination.emplace<spec::FileSink>();
  section.require("path").read(file.path, read_output_path);
  section.find("format").read(file.format, read_output_format);
  section.find("max_size").read(file.max_size, &Value::size);
  if (const Setting kept = section.find("max_files")) {
    file.max_files = kept->whole_number(1, max_rotated_files);
    if (!file.max_size) {
      kept->warn(R"("max_files" does nothing without "max_size")");
    }
  }
}

struct SinkType {
  std::string_view name;
  void (*read)(Section&, spec::Sink&) = nullptr;
};

constexpr std::array<SinkType, 10> sink_types{{
    {"console", read_console},
    {"file", read_file},
    {"syslog", read_syslog_sink},
    {"journal", read_journal_sink},
    {"webhook", read_webhook_sink},
    {"slack", read_slack_sink},
    {"alertmanager", read_alertmanager_sink},
    {"pagerduty", read_pagerduty_sink},
    {"mail", read_mail_sink},
    {"exec", read_exec_sink},
}};

const SinkType* read_type(const Value& value) {
  std::vector<std::string_view> names;
  names.reserve(sink_types.size());
  for (const SinkType& type : sink_types) {
    names.push_back(type.name);
  }
  const std::optional<std::size_t> index = value.choice(names);
  return index ? &sink_types.at(*index) : nullptr;
}

spec::Limit read_limit(const Value& value) {
  spec::Limit limit;
  Section section{value, quote(value.key())};
  section.require("count").read(limit.count, &Value::count);
  section.require("within").read(limit.within, &Value::positive_duration);
  section.finish();
  return limit;
}

Duration read_batch(const Value& value) {
  Duration every{};
  Section section{value, quote(value.key())};
  section.require("every").read(every, &Value::positive_duration);
  section.finish();
  return every;
}

}  // namespace

spec::Sink read_sink(const Value& value) {
  spec::Sink sink{.name = value.key_name()};
  Section section{value.expanding(sink.secrets), "sink " + quote(sink.name)};
  const SinkType* type = nullptr;
  section.require("type").read(type, read_type);
  // The type goes first, so that it can set defaults of its own for the common keys.
  if (type != nullptr) {
    type->read(section, sink);
  }
  section.find("min_severity").read(sink.min_severity, &Value::severity);
  section.find("default").read(sink.is_default, &Value::flag);
  section.find("limit").read(sink.limit, read_limit);
  section.find("batch").read(sink.batch, read_batch);
  section.find("max_pending").read(sink.max_pending, &Value::count);
  section.find("max_pending_size").read(sink.max_pending_size, &Value::size);
  if (type == nullptr) {
    section.ignore_keys_starting("");  // which others are right depends on the type
  }
  section.finish();
  return sink;
}

}  // namespace logtrip::config
