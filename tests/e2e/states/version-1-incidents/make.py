"""Wrote app.log, state.db and told.json here. Usage: python3 make.py PATH_OF_LOGTRIP_0.1.0"""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

HERE = Path(__file__).resolve().parent
os.environ["LOGTRIP"] = str(Path(sys.argv[1]).resolve())
sys.path.insert(0, str(HERE.parents[1]))

from harness import LOGTRIP, Process, json_lines, logtrip, wait_until  # noqa: E402
from harness.receivers import HttpMock  # noqa: E402

WRITTEN = 1767607200  # the time of the lines
FILLER = [f"filler {number}: a log is known by its content alone only from 4 KiB up" for number in range(55)]
EVENTS = ["disk full on /a", "disk full on /b",
          "login failed ip=192.0.2.1", "login failed ip=192.0.2.1", "login failed ip=192.0.2.2",
          "job began job=one", "job began job=two", "order placed order=7",
          "heartbeat node=a", "heartbeat node=b", "tick node=a", "tick node=b",
          "fan stopped fan=1", "fan stopped fan=1", "fan stopped fan=2"]


def told():
    return json_lines(Path("alerts.json").read_bytes()) if Path("alerts.json").exists() else []


with tempfile.TemporaryDirectory() as folder, closing(HttpMock()) as closed_port:
    os.chdir(folder)
    shutil.copy(HERE / "logtrip.yaml", ".")
    Path("app.log").write_text("".join(f"2026-01-05T10:00:00Z {text}\n" for text in FILLER + EVENTS))
    os.utime("app.log", (WRITTEN, WRITTEN))
    # The daemon runs a day after them, so that the state does not depend on when it is made.
    subprocess.run(["gcc", "-shared", "-fPIC", "-o", "faults.so", HERE.parents[1] / "harness/faults.c"], check=True)
    env = {"HOOK_URL": closed_port.url, "LD_PRELOAD": f"{folder}/faults.so",
           "FAULT_CLOCK_AHEAD": str(int(WRITTEN + 86400 - time.time()))}
    daemon = Process([LOGTRIP, "run", "-c", "logtrip.yaml", "--state-dir", "state"], env=env)
    try:
        wait_until(lambda: len(told()) == 7, "the alerts")
        logtrip("mute", "--rule", "muted", "--for", "36500d", "--state-dir", "state")
        daemon.signal(signal.SIGTERM)
        assert daemon.wait() == 0
    finally:
        daemon.kill()
    for path in ("app.log", "state/state.db"):
        shutil.copyfile(path, HERE / Path(path).name)
    members = ("id", "incident", "rule", "kind", "host", "key")
    lines = [json.dumps({name: alert[name] for name in members}) + "\n" for alert in told()]
    (HERE / "told.json").write_text("".join(lines))
