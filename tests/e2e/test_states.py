"""What a released version stored opens, whole, in this one.

Each folder of states/ holds a config, a log, and the state.db that its version left after reading that log with the
receiver down and `mute --rule muted --for 36500d`. Never rewrite one: a new format gets a new folder.
"""

import shutil
from contextlib import closing
from datetime import datetime, timezone
from pathlib import Path

import pytest

from harness import append, json_lines, logtrip
from harness.receivers import HttpMock

STATES = sorted((Path(__file__).parent / "states").iterdir())


@pytest.mark.parametrize("stored", STATES, ids=lambda folder: folder.name)
def test_a_stored_state_carries_on(stored, monkeypatch):
    Path("state").mkdir()
    shutil.copy(stored / "state.db", "state")
    shutil.copy(stored / "app.log", ".")
    # With shorter durations, the batch and the cooldown that were left open are due.
    config = (stored / "logtrip.yaml").read_text()
    config = config.replace("every: 3650d", "every: 1s").replace("cooldown: 36500d", "cooldown: 1m")
    Path("logtrip.yaml").write_text(config)
    append(Path("app.log"), b"2026-01-05T10:05:00Z login failed from 192.0.2.1\n"
                            b"2026-01-05T10:05:01Z backup failed\n"
                            + datetime.now(timezone.utc).isoformat().encode() + b" noisy\n")

    with closing(HttpMock().open()) as hook:
        monkeypatch.setenv("HOOK_URL", hook.url)
        done = logtrip("run", "-c", "logtrip.yaml", "--state-dir", "state", "--once")
    assert "warning" not in done.stderr

    alerts = json_lines(Path("alerts.json").read_bytes())
    assert sorted((alert["rule"], alert["kind"], alert["count"], alert["line"]) for alert in alerts) == [
        ("counted", "threshold", 3, 57), ("held", "summary", 1, 55), ("started", "sequence", 1, 58)]
    assert [alert["fields"] for alert in alerts if alert["rule"] == "started"] == [{"what": "photos"}]
    digest, queued = sorted(hook.bodies(), key=lambda alert: alert["kind"])
    assert digest["counts"] == {"queued": 1}
    assert (queued["text"], queued["host"]) == ("2026-01-05T10:00:00Z disk full", "web1")
