#include "source/journal.hpp"

#include <fnmatch.h>
#include <systemd/sd-journal.h>

#include <algorithm>
#include <cstdlib>

#include "core/error.hpp"
#include "core/size.hpp"
#include "core/utf8.hpp"

namespace logtrip::source {
namespace {

constexpr std::size_t max_message_size = mebibyte;
constexpr std::size_t max_journal_value_size = 64 * kibibyte;
constexpr std::size_t max_journal_fields = 256;

std::pair<std::string_view, std::string_view> name_and_value(const void* data, std::size_t size) {
  const std::string_view text{static_cast<const char*>(data), size};
  const std::size_t equals = std::min(text.find('='), size);
  return {text.substr(0, equals), text.substr(std::min(equals + 1, size))};
}

std::string_view either(const NamedValues& fields, std::string_view first, std::string_view second) {
  const std::string* value = find_value(fields, first);
  value = value != nullptr ? value : find_value(fields, second);
  return value != nullptr ? std::string_view{*value} : std::string_view{};
}

std::string prefix_of(const NamedValues& fields) {
  std::string prefix{either(fields, "SYSLOG_IDENTIFIER", "_COMM")};
  if (const std::string_view pid = either(fields, "_PID", "SYSLOG_PID"); !pid.empty()) {
    prefix.append(prefix.empty() ? "unknown[" : "[").append(pid).append("]");
  }
  return prefix.empty() ? prefix : prefix + ": ";
}

}  // namespace

Journal::Journal(spec::Journal settings) : settings_(std::move(settings)), handle_(nullptr, sd_journal_close) {
  sd_journal* handle = nullptr;
  checked(settings_.directory ? sd_journal_open_directory(&handle, settings_.directory->c_str(), 0)
                              : sd_journal_open(&handle, SD_JOURNAL_LOCAL_ONLY));
  handle_.reset(handle);
  checked(sd_journal_set_data_threshold(handle, max_message_size));
  // Before any reading, or a file that appears in between would go unnoticed.
  wake_descriptor_ = std::max(sd_journal_get_fd(handle), -1);
}

std::string Journal::name() const {
  return settings_.directory ? "the journal in " + *settings_.directory : "the journal";
}

int Journal::checked(int result) const {
  if (result < 0) {
    throw system_fault("cannot read " + name(), -result);
  }
  return result;
}

bool Journal::seek(const JournalPlace& place) {
  place_ = place;
  const char* cursor = place.cursor.c_str();
  if (!place.cursor.empty() && sd_journal_seek_cursor(handle_.get(), cursor) >= 0 &&
      checked(sd_journal_next(handle_.get())) > 0 && sd_journal_test_cursor(handle_.get(), cursor) > 0) {
    return true;
  }
  skip_until_ = place.time;
  checked(place.time ? sd_journal_seek_realtime_usec(handle_.get(),
                                                     static_cast<std::uint64_t>(place.time->time_since_epoch().count()))
                     : sd_journal_seek_head(handle_.get()));
  return place.cursor.empty();
}

void Journal::seek_end(TimePoint now) {
  checked(sd_journal_seek_tail(handle_.get()));
  if (checked(sd_journal_previous(handle_.get())) > 0) {
    note_place();
    return;
  }
  // The machine's journal is never empty: its past is only hidden, and must not alert once it can be read.
  static_cast<void>(seek({.time = settings_.directory ? std::nullopt : std::optional{now}}));
}

void Journal::note_place() {
  std::uint64_t microseconds = 0;
  checked(sd_journal_get_realtime_usec(handle_.get(), &microseconds));
  char* cursor = nullptr;
  checked(sd_journal_get_cursor(handle_.get(), &cursor));
  const std::unique_ptr<char, void (*)(void*)> owned{cursor, std::free};
  place_ = {cursor, TimePoint{Duration{static_cast<Duration::rep>(microseconds)}}};
}

std::string Journal::field(const char* name) const {
  const void* data = nullptr;
  std::size_t size = 0;
  return sd_journal_get_data(handle_.get(), name, &data, &size) < 0 ? ""
                                                                    : std::string{name_and_value(data, size).second};
}

bool Journal::is_wanted() const {
  if (settings_.priority && parse_number(field("PRIORITY")).value_or(*settings_.priority + 1) > *settings_.priority) {
    return false;
  }
  // Our own alerts and messages would match the rules again, without end.
  if (field("SYSLOG_IDENTIFIER") == "logtrip") {
    return false;
  }
  const auto is_listed = [&](const std::string& unit) {
    return !unit.empty() && std::any_of(settings_.units.begin(), settings_.units.end(), [&](const std::string& glob) {
      return glob == unit || fnmatch(glob.c_str(), unit.c_str(), FNM_NOESCAPE) == 0;
    });
  };
  // As with `journalctl -u`, what the system says about a unit counts too. Only it is trusted to say so.
  return settings_.units.empty() || is_listed(field("_SYSTEMD_UNIT")) ||
         (field("_PID") == "1" && is_listed(field("UNIT"))) ||
         (field("_UID") == "0" && is_listed(field("COREDUMP_UNIT")));
}

Journal::Step Journal::next(JournalEntry& entry) {
  if (checked(sd_journal_next(handle_.get())) == 0) {
    return Step::end;
  }
  JournalPlace before = place_;
  note_place();
  if (skip_until_ && place_.time <= skip_until_) {
    place_ = std::move(before);
    return Step::skipped;
  }
  skip_until_.reset();
  if (!is_wanted()) {
    return Step::skipped;
  }
  entry.time = place_.time.value_or(TimePoint{});
  entry.fields.clear();
  const void* data = nullptr;
  std::size_t size = 0;
  sd_journal_restart_data(handle_.get());
  while (entry.fields.size() < max_journal_fields &&
         sd_journal_enumerate_available_data(handle_.get(), &data, &size) > 0) {
    const auto [name, value] = name_and_value(data, size);
    entry.fields.emplace_back(name, utf8::truncate(value, max_journal_value_size));
  }
  entry.text = prefix_of(entry.fields) + field("MESSAGE");
  entry.text.resize(utf8::truncate(entry.text, max_message_size).size());
  return Step::entry;
}

void Journal::take_changes() {
  if (wake_descriptor_ >= 0) {
    checked(sd_journal_process(handle_.get()));
  }
}

bool Journal::shows_entries() const {
  std::uint64_t first = 0;
  std::uint64_t last = 0;
  return sd_journal_get_cutoff_realtime_usec(handle_.get(), &first, &last) > 0;
}

}  // namespace logtrip::source
