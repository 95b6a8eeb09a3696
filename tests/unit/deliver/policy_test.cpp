// What `limit`, `batch` and `max_pending` let through.
#include <catch2/catch.hpp>

#include "rig.hpp"

namespace logtrip::deliver {
namespace {

using namespace std::chrono_literals;
using Counts = decltype(alert::Alert::counts);

const SinkConfig limited{.name = "out", .limit = Limit{2, 1min}};
const SinkConfig batched{.name = "out", .batch = 1h};
const DeliveryError receiver_down{"no route", Retry::may_help};

const std::size_t two_alerts = 2 * alert::to_json(alert_saying("a")).size();

TEST_CASE("alerts past the limit become one digest when the window has room") {
  Rig rig{{limited}};
  rig.raise_each({"a", "b", "c"});
  rig.drain();
  if (GENERATE(false, true)) {
    rig.restart();
  }
  rig.raise(alert_saying("d", Severity::warning, "net"));
  rig.raise(alert_saying("e", Severity::warning, "net"));
  rig.drain();
  CHECK(rig.receiver().messages() == Texts{"a", "b"});

  CHECK(rig.skip_wait() == 1min);
  rig.drain();
  CHECK(rig.receiver().messages() == Texts{"a", "b", "3 alerts over the limit: net (2), disk (1)"});
  const alert::Alert digest = rig.receiver().alerts().back();
  CHECK(digest.kind == alert::Kind::digest);
  CHECK(digest.count == 3);
  CHECK(digest.counts == Counts{{"disk", 1}, {"net", 2}});
  CHECK(digest.host == "web1");
  CHECK(digest.time == rig.clock.now());
  CHECK_FALSE(rig->next_pump());
}

TEST_CASE("each severity has its own limit, and a resolved alert has none") {
  Rig rig{{limited}};
  rig.raise_each({"a", "b", "folded"});
  rig.raise(alert_saying("grave", Severity::critical));
  alert::Alert resolved = alert_saying("over");
  resolved.kind = alert::Kind::resolved;
  rig.raise(resolved);
  rig.drain();
  CHECK(rig.receiver().messages() == Texts{"a", "b", "grave", "over"});
}

TEST_CASE("the end of an outage does not exceed the limit") {
  Rig rig{{limited}};
  rig.receiver().fail_once(receiver_down);
  rig.raise_each({"a", "b"});
  rig.run_until_failures(1);
  rig.clock.advance(1h);
  rig.raise_each({"c"});
  rig.drain();
  CHECK(rig.receiver().messages() == Texts{"a", "b"});
  CHECK(rig.skip_wait() == 1min);
}

TEST_CASE("a clock that is set back does not prolong a limit or a batch") {
  const auto [sink, wait] = GENERATE(table<SinkConfig, Duration>({{limited, 1min}, {batched, 1h}}));
  Rig rig{{sink}};
  rig.raise_each({"a", "b", "c"});
  rig.drain();
  rig.clock.wall -= 24h;
  rig.drain();
  CHECK(rig.skip_wait() == wait);
}

TEST_CASE("a batch is one digest with its texts by rule, and none when it is empty") {
  Rig rig{{batched}};
  rig.raise(alert_saying("a", Severity::info, "net"));
  rig.raise(alert_saying("b", Severity::error));
  rig.clock.advance(20min);
  if (GENERATE(false, true)) {
    rig.restart();
  }
  rig.raise(alert_saying("c", Severity::info, "net"));
  rig.drain();
  CHECK(rig.skip_wait() == 40min);
  rig.drain();
  rig.clock.advance(5h);
  rig.drain();

  REQUIRE(rig.receiver().messages() == Texts{"3 alerts since 2031-03-04T00:00:00.000Z: net (2), disk (1)"});
  CHECK(rig.receiver().alerts().front().samples == Texts{"disk: b", "net: a", "net: c"});
  CHECK(rig.receiver().alerts().front().severity == Severity::error);
}

TEST_CASE("a batch counts every alert but bounds its texts") {
  Rig rig{{batched}};
  rig.raise_each({std::string(5000, 'x')});
  rig.raise_each(Texts(1200, "a"));
  rig.skip_wait();
  rig.drain();
  const alert::Alert digest = rig.receiver().alerts().at(0);
  CHECK(digest.count == 1201);
  REQUIRE(digest.samples.size() == 1000);
  CHECK(digest.samples.front() == "disk: " + std::string(2048, 'x'));
}

TEST_CASE("a reload that ends a limit or a batch releases what was folded") {
  Rig rig{{GENERATE(limited, batched)}};
  rig.raise_each({"a", "b", "c"});
  rig.drain();
  rig.reload({{.name = "out"}});
  rig.drain();
  std::uint64_t told = 0;
  for (const alert::Alert& alert : rig.receiver().alerts()) {
    told += alert.count;
  }
  CHECK(told == 3);
}

TEST_CASE("past max_pending a failing sink loses its oldest, and is told later") {
  Rig rig{{{.name = "out", .max_pending = 2}},
          Rig::Sinks::mocks,
          GENERATE(WhenFull::oldest_is_lost, WhenFull::reading_waits)};
  rig.receiver().fail_once(receiver_down);
  rig.raise_each({"a"});
  rig.run_until_failures(1);
  rig.raise_each({"b", "c", "d", "e"});
  CHECK_FALSE(rig->congested());
  rig.run_until([&] { return rig->pending() == 2; });
  CHECK(rig.status().dropped.overflow == 3);
  CHECK(rig.messages.holding("max_pending") == 1);

  rig.restart();
  rig.drain();
  CHECK(rig.receiver().messages() == Texts{"d", "e", "3 alerts lost from a full queue: disk (3)"});
}

TEST_CASE("max_pending_size counts over a restart, and spares the newest alert whatever its size") {
  Rig rig{{{.name = "out", .max_pending_size = two_alerts}}};
  rig.raise_each({"a", "b"});
  rig.restart();
  rig.raise_each({"c"});
  rig.drain();
  rig.raise_each({std::string(two_alerts, 'x')});
  rig.drain();
  CHECK(rig.receiver().messages() ==
        Texts{"b", "c", "1 alert lost from a full queue: disk (1)", std::string(two_alerts, 'x')});
  CHECK(rig.status().dropped.overflow == 1);
}

TEST_CASE("a queue is bounded while an attempt hangs") {
  Rig rig{{{.name = "out", .max_pending = 2}}};
  const bool fails = GENERATE(false, true);
  rig.receiver().hang(true);
  rig.raise_each({"a"});
  rig.run_until([] { return true; });
  rig.raise_each({"b", "c", "d", "e"});
  rig.clock.advance(2s);
  rig.run_until([] { return true; });
  CHECK(rig.status().dropped.overflow == 2);
  if (fails) {
    rig.receiver().fail_once(receiver_down);
  }
  rig.receiver().hang(false);
  if (fails) {
    rig.run_until_failures(1);
    rig.skip_wait();
  }
  rig.drain();
  CHECK(rig.receiver().messages() == (fails ? Texts{"d", "e", "3 alerts lost from a full queue: disk (3)"}
                                            : Texts{"a", "d", "e", "2 alerts lost from a full queue: disk (2)"}));
}

TEST_CASE("reading waits for a working sink that may lose nothing") {
  Rig rig{{GENERATE(SinkConfig{.name = "out", .max_pending = 2},
                    SinkConfig{.name = "out", .max_pending_size = two_alerts})},
          Rig::Sinks::mocks,
          WhenFull::reading_waits};
  rig.raise_each({"a"});
  CHECK_FALSE(rig->congested());
  rig.raise_each({"b", "c"});
  CHECK(rig->congested());
  rig.drain();
  CHECK_FALSE(rig->congested());
  CHECK(rig.receiver().messages() == Texts{"a", "b", "c"});
}

}  // namespace
}  // namespace logtrip::deliver
