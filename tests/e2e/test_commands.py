"""Usage, `explain`, `check` and `tail`."""

import re
import signal
from pathlib import Path

import pytest

from harness import LOGTRIP, append, json_lines, logtrip, wait_until

COMMANDS = ["run", "tail", "scan", "check", "explain"]


def test_version():
    assert re.match(rb"logtrip \d+\.\d+\.\d+", logtrip("--version").stdout)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_covers_the_command(command):
    assert command.encode() in logtrip("--help").stdout
    assert f"logtrip {command}".encode() in logtrip(command, "--help").stdout


@pytest.mark.parametrize("arguments, named", [
    (["sacn"], "sacn"),
    (["scan"], "pattern"),
    (["scan", "--cuont", "x"], "--cuont"),
    (["scan", "--format", "xml", "x"], "xml"),
    (["scan", "-f", "missing.txt"], "missing.txt"),
    (["run", "-c", "missing.yaml"], "missing.yaml"),
])
def test_bad_usage_is_status_2_and_names_the_fault(arguments, named):
    done = logtrip(*arguments, status=2)
    assert named in done.stderr.lower()
    assert done.stdout == b""


@pytest.mark.parametrize("pattern, text, failure, starts", [
    ("abacab", "abacabacab", [0, 0, 1, 0, 1, 2], [0, 4]),
    ("abcabcacab", "xabcabcabcacab", [0, 0, 0, 1, 2, 3, 4, 0, 1, 2], [4]),
    ("ababababca", "abababab", [0, 0, 1, 2, 3, 4, 5, 6, 0, 1], []),
    ("AAAA", "AAAAABAAABA", [0, 1, 2, 3], [0, 1]),
])
def test_explain_gives_the_failure_table_and_the_starts(pattern, text, failure, starts):
    (answer,) = json_lines(logtrip("explain", "-e", pattern, text, "--format", "json").stdout)
    assert (answer["pattern"], answer["failure"], answer["starts"]) == (pattern, failure, starts)


def test_explain_shows_people_the_table():
    assert re.search(rb"0\W+0\W+1\W+0\W+1\W+2", logtrip("explain", "-e", "abacab", "abacabacab").stdout)


def test_check_accepts_a_sound_config(daemon):
    assert logtrip("check", "-c", daemon.config).stderr == ""


def test_check_reports_every_fault_with_its_place_and_a_fix():
    Path("bad.yaml").write_text("""\
sources:
  app: {paths: [app.log]}
rules:
  - name: one
    match: x
    severty: error
  - name: two
    match: ""
  - name: three
    match: x
    sinks: [nowhere]
""")
    done = logtrip("check", "-c", "bad.yaml", status=2)
    report = done.stdout.decode() + done.stderr
    assert re.search(r"bad\.yaml:6:5: .*severty", report)
    assert 'did you mean "severity"?' in report
    assert re.search(r"bad\.yaml:8:\d+: .*empty", report)
    assert re.search(r"bad\.yaml:11:\d+: .*nowhere", report)


def test_run_refuses_a_faulty_config(daemon):
    daemon.configure(rules=[{"name": "typo", "mtach": "x"}])
    assert re.search(r"logtrip\.yaml:\d+:\d+: .*mtach", logtrip(*daemon.arguments, status=2).stderr)


def test_tail_follows_through_rename_and_truncation(spawn, log):
    append(log, b"hit one\nmiss\n")
    tail = spawn(LOGTRIP, "tail", "--from-start", "-e", "hit", log)

    def wait_for(text):
        wait_until(lambda: text in tail.stdout, f"tail to print {text}")

    wait_for(b"hit one")
    append(log, b"hit two\n")
    wait_for(b"hit two")
    log.rename(f"{log}.1")
    append(log, b"hit in the new file\n")
    wait_for(b"new file")
    log.write_bytes(b"hit, cut\n")
    wait_for(b"cut")
    tail.signal(signal.SIGTERM)
    assert tail.wait() in (0, -signal.SIGTERM)
    assert tail.stdout == b"1:hit one\n3:hit two\n1:hit in the new file\n1:hit, cut\n"
    assert not Path("xdg-state").exists()


def test_tail_starts_at_the_end(spawn, log):
    append(log, b"old hit\n")
    tail = spawn(LOGTRIP, "tail", "hit", log)

    # Nothing says when tail has taken its place, so keep writing until it answers.
    def answers():
        append(log, b"new hit\n")
        return b"new hit" in tail.stdout

    wait_until(answers, "tail to print a new line")
    assert b"old hit" not in tail.stdout


def test_tail_takes_a_glob_and_prints_json(spawn, log):
    append(log, b"hit one\n")
    tail = spawn(LOGTRIP, "tail", "--from-start", "--format", "json", "-e", "hit", "logs/*.log")
    wait_until(lambda: json_lines(tail.stdout), "the first alert")
    append("logs/late.log", b"hit two\n")
    wait_until(lambda: len(json_lines(tail.stdout)) >= 2, "the second alert")
    assert [(Path(alert["file"]).name, alert["text"]) for alert in json_lines(tail.stdout)] == [
        ("app.log", "hit one"), ("late.log", "hit two")]
