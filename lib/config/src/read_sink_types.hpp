// The readers of the sinks that send their alerts to another program. Each sets the sink's destination.
#pragma once

#include "settings/section.hpp"
#include "spec/sink.hpp"

namespace logtrip::config {

using namespace settings;

// read_sink_local.cpp
void read_syslog_sink(Section& section, spec::Sink& sink);
void read_journal_sink(Section& section, spec::Sink& sink);
void read_exec_sink(Section& section, spec::Sink& sink);

// read_sink_remote.cpp
void read_webhook_sink(Section& section, spec::Sink& sink);
void read_slack_sink(Section& section, spec::Sink& sink);
void read_alertmanager_sink(Section& section, spec::Sink& sink);
void read_pagerduty_sink(Section& section, spec::Sink& sink);
void read_mail_sink(Section& section, spec::Sink& sink);

}  // namespace logtrip::config
