"""What a reload keeps, and that it leaves nothing behind."""

import threading
from contextlib import closing, contextmanager

import pytest

from harness import SANITIZED, append, number_of, pace
from harness.receivers import HttpMock
from harness.watching import named

RELOADS = 20 if SANITIZED else 200
WARM_UP = 20
ALARM = {"name": "alarm", "match": "ALARM"}


@contextmanager
def steadily(step):
    done = threading.Event()

    def repeat():
        while not done.is_set():
            step()
            pace(0.002)

    thread = threading.Thread(target=repeat)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


@pytest.mark.slow
def test_many_reloads_under_a_steady_writer_lose_nothing_and_leak_nothing(daemon, log, writer, watcher):
    log.with_name("other.txt").touch()

    def configure(turn):
        """Rules, sinks and paths come and go, and every fifth config is faulty."""
        passing = [{"name": f"passing-{turn}-{index}", "match": {"regex": rf"number=(?P<id>\d+){index}$"}, "by": ["id"],
                    "threshold": {"count": 2, "within": "1h"}} for index in range(20)]
        tally = {"name": "tally", "match": "ALARM", "threshold": {"count": 50, "within": "1h"}, "sinks": ["tally"]}
        daemon.configure(rules=[ALARM, tally, *passing, *[{"name": "faulty"}] * (turn % 5 == 3)],
                         sinks={"tally": {"type": "file", "path": "tally.txt", "default": False},
                                f"passing-{turn}": {"type": "file", "path": "passing.txt", "default": False}},
                         paths=["logs/app.log", *["logs/other.txt"] * (turn % 2)])
        watcher.listen()

    def usage_after(turns):
        with steadily(lambda: writer.append(log)):
            for turn in turns:
                configure(turn)
                watcher.reload()
                assert watcher.get("/metrics").status == 200
        daemon.catch_up(writer)
        return usage()

    def usage():
        files = [path for path in daemon.process.open_files() if not path.startswith("socket:")]
        return {"files": len(files), "sockets": len(daemon.process.open_files()) - len(files),
                "threads": int(daemon.process.status_field("Threads")),
                "kilobytes": int(daemon.process.status_field("RssAnon"))}

    configure(0)
    daemon.start()
    sockets = usage()["sockets"]
    before = usage_after(range(1, WARM_UP + 1))
    after = usage_after(range(WARM_UP + 1, WARM_UP + RELOADS + 1))
    print(f"{RELOADS} reloads, {len(writer.numbers)} lines: {before} -> {after}")
    # A thread or a connection may be on its way out.
    daemon.wait_until(lambda: usage()["sockets"] == sockets, "the sockets to close")
    daemon.wait_until(lambda: all(usage()[what] <= before[what] for what in ("files", "threads")), "flat usage")
    assert SANITIZED or after["kilobytes"] < before["kilobytes"] + 2048  # a sanitizer holds on to what is freed

    status = watcher.status()
    assert status["reloads"]["taken"] + status["reloads"]["refused"] == WARM_UP + RELOADS
    assert named(status["sources"], "app")["lines"] == len(writer.numbers)
    daemon.assert_each_once(writer)
    with open("tally.txt") as tallies:
        assert len(tallies.readlines()) == len(writer.numbers) // 50


def test_a_refused_reload_shows_until_one_is_taken(daemon, log, watcher):
    watcher.listen()
    daemon.start()
    sound = daemon.config.read_text()
    daemon.config.write_text("rules: [")
    watcher.reload()
    assert watcher.metrics()["config_reload_success"] == 0
    assert b"the last reload was refused" in watcher.command("status").stdout
    daemon.config.write_text(sound)
    watcher.reload()
    assert watcher.metrics()["config_reload_success"] == 1
    assert not daemon.messages("needs a restart")


def test_counts_and_queues_are_kept(daemon, log, writer, watcher):
    with closing(HttpMock()) as hook:
        sinks = {"hook": {"type": "webhook", "url": hook.url}}
        daemon.configure(sinks=sinks)
        daemon.start()
        writer.append(log, 3)
        daemon.catch_up(writer)
        daemon.configure(sinks=sinks, rules=[{"name": "first", "match": "other"}, ALARM])
        watcher.reload()
        status = watcher.status()
        rule = named(status["rules"], "alarm")
        assert (rule["alerts"], sum(rule["history"]), named(status["sinks"], "hook")["pending"]) == (3, 3, 3)
        hook.open()
        daemon.wait_until(lambda: [number_of(alert) for alert in hook.bodies()] == writer.numbers, "the queue")


def test_a_new_listen_waits_for_a_restart(daemon, log, watcher):
    watcher.listen()
    daemon.start()
    daemon.configure(rules=[{"name": "fresh", "match": "fresh"}])
    watcher.reload()
    assert daemon.messages('"listen" needs a restart')
    append(log, b"fresh\n")
    daemon.wait_for(1)
    assert watcher.metrics()['alerts_total{rule="fresh"}'] == 1
