// What logtrip's health rests on: refusals, and the way of the alerts about itself.
#include <catch2/catch.hpp>

#include "rig.hpp"

namespace logtrip::deliver {
namespace {

using namespace std::chrono_literals;

const SinkConfig plain{.name = "out"};
const DeliveryError expired{"401", Retry::needs_mending};
const DeliveryError malformed{"400", Retry::is_useless};

alert::Alert trouble(const std::string& name, alert::Kind kind = alert::Kind::health) {
  alert::Alert alert = incident(name, kind);
  alert.rule = alert::health_rule;
  alert.lasting = kind == alert::Kind::health;
  return alert;
}

// The state cannot be written.
void pump_without_commits(Rig& rig) {
  for (int turn = 0; turn < 10; ++turn) {
    rig->pump();
  }
}

Rig rig_without_threads(const SinkConfig& sink, Rig::Sinks kind = Rig::Sinks::mocks) {
  return Rig{{sink}, kind, WhenFull::oldest_is_lost, SinkCalls::inside_pump};
}

TEST_CASE("without threads, a sink is called inside pump, and the next is due at once") {
  Rig rig = rig_without_threads(plain);
  rig.raise_each({"a"});
  rig.commit();
  rig->pump();
  CHECK(rig.receiver().messages() == Texts{"a"});
  CHECK(rig->next_pump() == rig.clock.steady());
  rig->pump();
  CHECK(rig->pending() == 0);
}

TEST_CASE("a refusal ends only with a delivery or with new settings") {
  Rig rig = rig_without_threads(plain);
  const Refusal refusal = GENERATE(Refusal::of_logtrip, Refusal::of_alerts);
  const std::uint64_t needed = refusal == Refusal::of_logtrip ? 1 : 3;
  for (std::uint64_t failures = 1; failures <= needed; ++failures) {
    CHECK(rig.status().refusal == Refusal::none);
    rig.receiver().fail_once(refusal == Refusal::of_logtrip ? expired : malformed);
    rig.raise_each({"a"});
    rig.run_until_failures(failures);
  }
  CHECK(rig.status().refusal == refusal);
  CHECK(rig->pending() == (refusal == Refusal::of_logtrip ? 1 : 0));
  rig.reload({plain});
  rig.restart();
  CHECK(rig.status().refusal == refusal);
  CHECK(rig.status().last_error == (refusal == Refusal::of_logtrip ? "401" : "400"));

  rig.receiver().fail_once({"no route", Retry::may_help});
  rig.raise_each({"b"});
  rig.run_until_failures(1);
  CHECK(rig.status().refusal == refusal);
  const SinkConfig changed{.name = "out", .driver = {.settings = "other"}};
  SECTION("a delivery") {
    rig.skip_wait();
    rig.drain();
  }
  SECTION("a reload") { rig.reload({changed}); }
  SECTION("a start") {
    rig.commit();
    rig.crash();
    rig.start({changed});
  }
  CHECK(rig.status().refusal == Refusal::none);
  rig.restart();
  CHECK(rig.status().refusal == Refusal::none);
}

TEST_CASE("a mail that misses a recipient is delivered, and counted as a loss") {
  Rig rig{{plain}};
  for (int mail = 0; mail < 3; ++mail) {
    rig.receiver().fail_once({"452", Retry::would_repeat});
  }
  rig.raise_each({"a", "b", "c"});
  rig.drain();
  CHECK(rig.status().delivered == 3);
  CHECK(rig.status().dropped.recipient == 3);
  CHECK(rig.status().dropped.refused == 0);
  CHECK(rig.status().refusal == Refusal::none);
}

TEST_CASE("no setting of a sink holds back a health alert") {
  Rig rig{{GENERATE(SinkConfig{.name = "out", .min_severity = Severity::critical},
                    SinkConfig{.name = "out", .limit = Limit{1, 1h}}, SinkConfig{.name = "out", .batch = 1h},
                    SinkConfig{.name = "out", .max_pending = 1})}};
  rig.raise(trouble("a"));
  rig.raise(trouble("b"));
  rig.raise(trouble("a", alert::Kind::resolved));
  rig.drain();
  CHECK(rig.receiver().messages() == Texts{"a", "b", "a over"});
}

TEST_CASE("a full queue spares health alerts, and one end of each incident") {
  Rig rig{{{.name = "out", .max_pending = 1}}};
  rig.receiver().fail_once(expired);
  const alert::Alert end = incident("b", alert::Kind::resolved);
  for (const alert::Alert& alert : {trouble("a"), end, incident("b"), end, alert_saying("c")}) {
    rig.raise(alert);
  }
  rig.run_until_failures(1);
  CHECK(rig.status().dropped.overflow == 2);
  CHECK(rig->pending() == 3);
  rig.restart();
  rig.drain();
  CHECK(rig.receiver().messages() == Texts{"a", "b over", "c", "2 alerts lost from a full queue: disk (2)"});
}

TEST_CASE("a lasting health alert is repeated though it has no rule") {
  Rig rig{{{.name = "out", .driver = reminding_driver}}};
  alert::Alert passing = trouble("passing");
  passing.lasting = false;
  rig.raise(passing);
  rig.raise(trouble("lasting"));
  rig.drain();
  rig->forget_orphaned_alerts({});
  rig.skip_wait();
  rig.drain();
  CHECK(rig.receiver().messages() == Texts{"passing", "lasting", "lasting"});
}

TEST_CASE("an unsaved alert goes ahead of the queue, and is retried, with no commit") {
  Rig rig = rig_without_threads(plain);
  rig.raise_each({"queued"});
  rig.commit();
  rig.receiver().fail_once(expired);
  rig->send_unsaved(trouble("a"), Texts{"out"});
  rig->send_unsaved(trouble("b"), Texts{"out"});
  pump_without_commits(rig);
  CHECK(rig->pending() == 3);
  rig.skip_wait();
  pump_without_commits(rig);
  rig->send_unsaved(trouble("c"), Texts{"out"});
  pump_without_commits(rig);
  CHECK(rig.receiver().messages() == Texts{"a", "b", "queued", "c"});
}

TEST_CASE("an unsaved resolution does not overtake its opening") {
  Rig rig = rig_without_threads(plain);
  rig.raise(trouble("a"));
  rig->send_unsaved(trouble("a", alert::Kind::resolved), Texts{"out"});
  rig.drain();
  CHECK(rig.receiver().messages() == Texts{"a", "a over"});
}

TEST_CASE("an unsaved alert makes a file repeat no line after a crash") {
  const state::Scratch scratch;
  Rig rig = rig_without_threads(sink_from("type: file, path: " + scratch.path("out")), Rig::Sinks::real);
  rig.raise_each({"a"});
  rig.drain();
  rig.raise_each({"b"});
  rig.commit();
  rig->pump();
  rig.crash();
  rig.start();
  rig->send_unsaved(trouble("full"), Texts{"out"});
  pump_without_commits(rig);
  rig.crash();
  rig.start();
  rig.drain();
  std::string expected;
  for (const alert::Alert& alert : {alert_saying("a"), alert_saying("b"), trouble("full")}) {
    expected += alert::to_text(alert) + '\n';
  }
  CHECK(scratch.read("out") == expected);
}

}  // namespace
}  // namespace logtrip::deliver
