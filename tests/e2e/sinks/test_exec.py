import re
from pathlib import Path

import pytest
from harness import append, json_lines, number_of, promised, wait_until
from harness.watching import Watcher, named


def script(text, **settings):
    return {"type": "exec", "command": ["sh", "-c", text], **settings}


def has_ended(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].startswith("Z")
    except (FileNotFoundError, ProcessLookupError):
        return True


def test_the_alert_is_data_on_standard_input_and_in_variables(daemon, deliver):
    line = "ALARM $(touch owned) `touch owned`; touch owned user=ada"
    sink = script('cat >>input; printf "%s\\n" "$LOGTRIP_RULE" "$LOGTRIP_TEXT" "$LOGTRIP_KEY_USER" "$0" >seen')
    sink["command"].append("{text} $HOME")
    deliver(sink, line.encode() + b"\n", match={"regex": r"ALARM.*user=(?P<user>\w+)"}, by=["user"])
    assert json_lines(Path("input").read_bytes()) == daemon.alerts()
    assert Path("seen").read_text().splitlines() == ["alarm", line, "ada", "{text} $HOME"]
    assert not Path("owned").exists()


def test_the_child_inherits_nothing_of_the_daemon(daemon, log, writer):
    daemon.configure(sinks={"status": {"type": "exec", "command": ["cp", "/proc/self/status", "status"]},
                            "rest": script("ls /proc/self/fd >descriptors; env >partial; mv partial environment")})
    daemon.start(env={"WATCHDOG_USEC": "60000000", "LOGTRIP_RULE": "stale", "KEPT": "yes"})
    writer.append(log)
    daemon.wait_until(lambda: Path("environment").exists() and Path("status").exists(), "the commands")
    daemon.stop()
    environment = Path("environment").read_text().splitlines()
    assert {"KEPT=yes", "LOGTRIP_RULE=alarm"} <= set(environment)
    assert not [entry for entry in environment if entry.startswith(("NOTIFY_SOCKET", "WATCHDOG_"))]
    assert Path("descriptors").read_text().split() == ["0", "1", "2", "3"]  # the last is the listing's own
    masks = re.findall(r"^(?:SigBlk|SigIgn|CapAmb):\s+(\w+)", Path("status").read_text(), re.MULTILINE)
    assert [int(mask, 16) & 0x7FFFFFFF for mask in masks] == [0, 0, 0]


@pytest.mark.parametrize("failure, said, numbers", [
    ("exit 75", "status 75: not now; will keep trying", [1, 1, 2]),
    ("exit 1", "dropped: sh exited with status 1: not now", [1, 2]),
    ("kill -TERM $$", "dropped: sh died of signal 15", [1, 2]),
])
def test_only_status_75_asks_for_a_retry(deliver, writer, failure, said, numbers):
    sink = script(f"cat >>input; [ -e failed ] && exit; touch failed; echo not now >&2; {failure}")
    assert said in deliver(sink, writer.lines(2))
    assert [number_of(alert) for alert in json_lines(Path("input").read_bytes())] == numbers


def test_the_timeout_ends_the_whole_group(send_test):
    assert "timeout of 1s" in send_test(script("sleep 60 & echo $! >pid; wait", timeout="1s"), ok=False)
    wait_until(lambda: has_ended(int(Path("pid").read_text())), "the grandchild to end")


def test_a_noisy_child_does_not_block(send_test):
    sink = script("head -c 3000000 /dev/zero | tee /dev/stderr; printf '\\nlast words\\n' >&2; exit 3")
    assert send_test(sink, ok=False) == "sh exited with status 3: last words"


def test_a_missing_program_is_named(send_test, tmp_path):
    fault = send_test({"type": "exec", "command": "./absent"}, ok=False)
    assert fault.startswith(f"cannot run {tmp_path}/absent: No such")


def test_a_hung_child_ends_with_the_daemon(daemon, log):
    daemon.configure(sinks={"out": script("echo $$ >partial; mv partial pid; exec sleep 60", timeout="1h")})
    daemon.start()
    append(log, b"ALARM\n")
    daemon.wait_until(Path("pid").exists, "the command")
    with promised(5):
        daemon.stop()
    wait_until(lambda: has_ended(int(Path("pid").read_text())), "the child to end")


@pytest.mark.parametrize("command, alerts, queued", [(["false"], 3, 0), (["./absent"], 1, 1)])
def test_a_command_that_cannot_work_makes_logtrip_unhealthy(daemon, log, writer, command, alerts, queued):
    daemon.configure(sinks={"out": {"type": "exec", "command": command}})
    watcher = Watcher(daemon)
    watcher.listen()
    daemon.start()
    writer.append(log, alerts)
    daemon.wait_until(lambda: watcher.get("/healthz").status == 503, "the verdict", timeout=10)
    assert named(watcher.status(1)["sinks"], "out")["pending"] == queued
