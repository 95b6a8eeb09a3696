"""An incident is closed where it was opened, and stays closed."""

import pytest
from harness import append
from harness.receivers import Answer

JOB = {"name": "job", "match": "began", "expect": {"match": "ended", "within": "100ms"}}
ALARM = {"name": "alarm", "match": "ALARM"}


def pager(mock, **settings):
    return {"out": {"type": "pagerduty", "url": mock.url, "routing_key": "r0ut1ng", **settings}}


def actions(mock, incident):
    return [body["event_action"] for body in mock.bodies() if body["dedup_key"] == incident]


@pytest.mark.parametrize("type_", ["pagerduty", "alertmanager"])
def test_a_summary_does_not_reopen_what_was_resolved(daemon, deliver, http, type_):
    mock = http()
    sink = pager(mock)["out"] if type_ == "pagerduty" else {"type": type_, "url": mock.url}
    lines = "".join(f"2020-01-02T03:{time}Z {word}\n" for time, word in [
        ("00:00", "began"), ("00:10", "ended"), ("00:20", "began"), ("00:30", "ended"), ("30:00", "other")])
    deliver(sink, lines.encode(), **JOB, cooldown="5m")
    assert [alert["kind"] for alert in daemon.alerts()] == ["unanswered", "resolved", "summary"]
    assert len(mock.requests) == 2


@pytest.mark.parametrize("settings, routing", [
    ({"batch": {"every": "1d"}}, {}), ({"min_severity": "critical"}, {}), ({}, {"sinks": ["json"]}),
], ids=["batch", "min_severity", "routing"])
def test_no_later_setting_keeps_an_incident_open(daemon, log, http, settings, routing):
    mock = http()
    daemon.configure(sinks=pager(mock), rules=[JOB])
    daemon.start()
    append(log, b"began\n")
    daemon.wait_until(lambda: mock.requests, "the trigger")
    with daemon.down():
        daemon.configure(sinks=pager(mock, **settings), rules=[{**JOB, **routing}])
    append(log, b"ended\n")
    daemon.wait_for(2)
    assert actions(mock, daemon.finish()[0]["incident"]) == ["trigger", "resolve"]


def test_a_full_queue_keeps_the_end_of_an_incident(daemon, log, writer, http):
    mock = http(Answer(202), Answer(503, {"Retry-After": "600"}))
    daemon.configure(sinks=pager(mock, max_pending=2), rules=[JOB, ALARM])
    daemon.start()
    append(log, b"began\n")
    daemon.wait_until(lambda: mock.requests, "the trigger")
    append(log, b"ended\n")
    daemon.wait_until(lambda: daemon.messages("503"), "the outage")
    writer.append(log, 10)
    daemon.wait_until(lambda: daemon.messages("max_pending"), "the overflow")
    assert actions(mock, daemon.finish()[0]["incident"]) == ["trigger", "resolve", "resolve"]  # one got the 503
