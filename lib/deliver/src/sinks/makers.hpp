// The sinks that deliver one alert at a time. Each is private to the file of its name.
#pragma once

#include <memory>

#include "deliver/driver.hpp"

namespace logtrip::deliver {

using SinkPointer = std::shared_ptr<spdlog::sinks::sink>;

// None of them connects yet. Those that need libcurl throw Error if it is missing.
[[nodiscard]] SinkPointer make_sink(const spec::SyslogSink& settings);
[[nodiscard]] SinkPointer make_sink(const spec::JournalSink& settings);
[[nodiscard]] SinkPointer make_sink(const spec::WebhookSink& settings);
[[nodiscard]] SinkPointer make_sink(const spec::SlackSink& settings);
[[nodiscard]] SinkPointer make_sink(const spec::AlertmanagerSink& settings);
[[nodiscard]] SinkPointer make_sink(const spec::PagerDutySink& settings);
[[nodiscard]] SinkPointer make_sink(const spec::MailSink& settings);
[[nodiscard]] SinkPointer make_sink(const spec::ExecSink& settings);

}  // namespace logtrip::deliver
