// Open alerts, for a receiver that forgets them.
#include <catch2/catch.hpp>

#include "rig.hpp"

namespace logtrip::deliver {
namespace {

using namespace std::chrono_literals;

const SinkConfig forgetful{.name = "out", .driver = reminding_driver, .limit = Limit{2, 1h}};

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
  Rig rig{{{.name = "out", .driver = reminding_driver}}};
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

TEST_CASE("a summary joins an open incident under its name, and does not reopen a closed one") {
  Rig rig{{{.name = "out", .driver = reminding_driver}}};
  rig->forget_orphaned_alerts({"disk"});
  alert::Alert summary = incident("a", alert::Kind::summary);
  summary.labels = {{"team", "shop"}};
  for (const alert::Alert& alert : {incident("a"), summary, incident("a", alert::Kind::resolved), summary}) {
    rig.raise(alert);
  }
  rig.drain();
  REQUIRE(rig.receiver().messages() == Texts{"a", "a", "a over"});
  CHECK(rig.receiver().alerts()[1].labels.empty());
}

TEST_CASE("a sink's value in format 1 keeps its open alerts, and its queue is measured") {
  Rig rig{{{.name = "out", .driver = reminding_driver, .max_pending_size = 1}}};
  rig.raise_each({"dropped", "kept"});
  rig.commit();
  rig.crash();
  Packer value;
  value.number(0).number(2).number(0).number(2).number(0).number(0).text("");
  constexpr int numbers_of_empty_digests_and_limits = 18;
  for (int number = 0; number < numbers_of_empty_digests_and_limits; ++number) {
    value.number(0);
  }
  value.number(1).time(rig.clock.now()).text(alert::to_json(incident("a")));
  rig.store.commit(
      [&](state::Transaction& transaction) { transaction.writer(state::Table::sinks).put("out", value.bytes()); });
  rig.start();
  rig.restart();
  rig.drain();
  CHECK(rig.receiver().messages() == Texts{"kept", "a", "1 alert lost from a full queue: disk (1)"});
}

TEST_CASE("a removed sink leaves no open alert behind") {
  Rig rig{{forgetful}};
  rig.raise(incident("a"));
  rig.drain();
  rig.reload({});
  rig.commit();
  rig.store.load(state::Table::sinks, [](auto, auto) { FAIL("a row is left"); });
}

TEST_CASE("an alert that no rule can resolve is not repeated") {
  Rig rig{{forgetful}};
  rig.raise(incident("a"));
  rig.drain();
  rig->forget_orphaned_alerts({"disk"});
  CHECK(rig->next_pump());
  rig->forget_orphaned_alerts({});
  CHECK_FALSE(rig->next_pump());
}

}  // namespace
}  // namespace logtrip::deliver
