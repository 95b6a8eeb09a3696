import json
from pathlib import Path

import pytest
from harness import append, json_lines, logtrip
from harness.receivers import Certificate, HttpMock, SmtpMock


@pytest.fixture
def tmp_path(tmp_path_factory):
    """Not named after the test, so that a socket's path fits in its address."""
    return tmp_path_factory.mktemp("sink")


@pytest.fixture
def closing():
    mocks = []

    def keep(mock):
        mocks.append(mock)
        return mock

    yield keep
    for mock in mocks:
        mock.close()


@pytest.fixture
def http(closing):
    return lambda *answers, **options: closing(HttpMock(*answers, **options)).open()


@pytest.fixture
def smtp(closing):
    return lambda **options: closing(SmtpMock(**options)).open()


@pytest.fixture
def certificate(tmp_path):
    return Certificate(tmp_path)


@pytest.fixture
def send_test():
    """Tries one sink, and returns its error or None."""

    def send(sink, *, ok):
        Path("trial.yaml").write_text(json.dumps({"sinks": {"out": sink}, "rules": [{"name": "a", "match": "a"}]}))
        done = logtrip("send-test", "-c", "trial.yaml", "--format", "json", status=0 if ok else 1)
        [answer] = json_lines(done.stdout)
        assert answer["ok"] == ok
        return answer["error"]

    return send


@pytest.fixture
def deliver(daemon, log):
    """Takes lines through one rule to one sink in a single run, and returns its messages."""

    def run(sink, lines, *, source=None, **rule):
        daemon.configure(sinks={"out": sink}, rules=[{"name": "alarm", "match": "ALARM", **rule}], start="beginning",
                         **(source or {}))
        append(log, lines)
        return daemon.run_once().stderr

    return run
