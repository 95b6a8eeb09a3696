// Open alerts, for a receiver that forgets them.
#include <catch2/catch.hpp>

#include "rig.hpp"

namespace logtrip::deliver {
namespace {

using namespace std::chrono_literals;

const spec::Sink forgetful{.name = "out", .destination = spec::AlertmanagerSink{}, .limit = spec::Limit{2, 1h}};

alert::Alert incident(const std::string& name, alert::Kind kind = alert::Kind::absent) {
  alert::Alert alert = alert_saying(kind == alert::Kind::resolved ? name + " over" : name);
  alert.incident = name;
  alert.kind = kind;
  return alert;
}

TEST_CASE("an open alert is repeated each minute, outside the limit, until it is resolved") {
  Rig rig{{forgetful}};
  rig.raise(incident("a"));
  rig.drain();
  for (int round = 0; round < 2; ++round) {
    CHECK(rig.skip_wait() == 1min);
    rig.drain();
  }
  rig.raise(alert_saying("plain"));
  rig.raise(incident("a", alert::Kind::resolved));
  rig.drain();
  CHECK(rig.receiver().messages() == Texts{"a", "a", "a", "plain", "a over"});
  CHECK_FALSE(rig->next_pump());
}

TEST_CASE("an open alert is repeated at once after a crash") {
  Rig rig{{forgetful}};
  rig.raise(incident("a", alert::Kind::unanswered));
  rig.drain();
  rig.crash();
  rig.start();
  rig.drain();
  CHECK(rig.receiver().messages() == Texts{"a", "a"});
}

TEST_CASE("an outage queues one round of reminders, which the resolution follows") {
  Rig rig{{forgetful}};
  rig.raise(incident("a"));
  rig.drain();
  for (std::uint64_t failures = 1; failures <= 3; ++failures) {
    rig.receiver().fail_once({"no route", Retry::may_help});
    rig.clock.advance(1min);
    rig.run_until_failures(failures);
  }
  rig.raise(incident("a", alert::Kind::resolved));
  rig.skip_wait();
  rig.drain();
  CHECK(rig.receiver().messages() == Texts{"a", "a", "a over"});
}

TEST_CASE("open alerts are bounded in size and in age") {
  Rig rig{{{.name = "out", .destination = spec::AlertmanagerSink{}}}};
  for (const char* name : {"a", "b"}) {
    alert::Alert large = incident(name);
    large.description.assign(3 * mebibyte, 'x');
    rig.raise(large);
  }
  rig.drain();
  rig.skip_wait();
  rig.drain();
  rig.clock.advance(std::chrono::days{30});
  rig.drain();
  CHECK(rig.receiver().messages() == Texts{"a", "b", "b"});
  CHECK_FALSE(rig->next_pump());
}

TEST_CASE("an alert that no rule can resolve is not repeated") {
  Rig rig{{forgetful}};
  rig.raise(incident("a"));
  rig.drain();
  std::vector<spec::Rule> rules{{.name = "disk", .absent = 1h, .sinks = {"out"}}};
  rig->forget_orphaned_alerts(rules);
  CHECK(rig->next_pump());
  rules.front().absent.reset();
  rig->forget_orphaned_alerts(rules);
  CHECK_FALSE(rig->next_pump());
}

}  // namespace
}  // namespace logtrip::deliver
