"""The demo, the default config and the rule packs."""

import re
import signal
from functools import cache
from pathlib import Path

import pytest
import yaml

from harness import LOGTRIP, PROJECT, json_lines, logtrip, wait_until

DEFAULT_CONFIG = PROJECT / "config" / "logtrip.yaml"
PACKS = sorted(PROJECT.glob("config/rules.d/*.yaml"))

HEALTHY = [
    "kernel: I/O error, dev fd0, sector 0 op 0x0:(READ) flags 0x0 phys_seg 1 prio class 2",
    "kernel: EXT4-fs (sda1): re-mounted. Quota mode: none.",
    "kernel: ACPI Error: AE_NOT_FOUND, While resolving a named reference package element",
    "systemd[1]: Finished apt-daily.service - Daily apt download activities.",
    "systemd[1]: getty@tty1.service: Scheduled restart job, restart counter is at 1.",
    "systemd[1]: Started systemd-oomd.service - Userspace Out-Of-Memory (OOM) Killer.",
    "CRON[610]: pam_unix(cron:session): session opened for user root(uid=0) by (uid=0)",
    "sshd[700]: Accepted publickey for ada from 192.0.2.7 port 4100 ssh2: ED25519 SHA256:c2FtcGxl",
    "sshd[701]: error: kex_exchange_identification: Connection closed by remote host",
    "sudo[710]:      ada : TTY=pts/0 ; PWD=/ ; USER=root ; COMMAND=/usr/bin/grep 'No space left on device' app.log",
    "useradd[720]: new user: name=cache, UID=112, GID=120, home=/nonexistent, shell=/usr/sbin/nologin, from=none",
]

# The lines of one trouble, by the only rule that they should raise.
TROUBLES = {
    "kernel-out-of-memory": ["kernel: java invoked oom-killer: gfp_mask=0x140cca, order=0",
                             "kernel: Out of memory: Killed process 811 (java) total-vm:9120044kB"],
    "unit-failed": ["systemd[1]: shop.service: Main process exited, code=exited, status=1/FAILURE",
                    "systemd[1]: shop.service: Failed with result 'exit-code'.",
                    "systemd[1]: Failed to start shop.service - The shop."],
    "disk-full": ["backup[90]: write: No space left on device"],
    "ssh-password-guessing": 5 * [
        "sshd[7]: pam_unix(sshd:auth): authentication failure; logname= uid=0 euid=0 tty=ssh ruser= rhost=192.0.2.7 ",
        "sshd[7]: Failed password for root from 192.0.2.7 port 4100 ssh2"],
}

# As the journal gives a line, and as old and new rsyslogs write it.
every_prefix = pytest.mark.parametrize(
    "prefix", ["", "May  6 07:08:09 web1 ", "2024-05-06T07:08:09.000000+00:00 web1 "])


def raised_by(lines):
    """The alerts of all packs together."""
    Path("packs.yaml").write_text(yaml.safe_dump({"include": [str(pack) for pack in PACKS]}))
    # The last line always alerts, so the exit status is the same whatever the others do.
    text = "".join(f"{line}\n" for line in [*lines, "dpkg: error processing package last (--configure):"])
    alerts = json_lines(logtrip("scan", "-c", "packs.yaml", "--format", "json", "-", stdin=text.encode()).stdout)
    return [alert for alert in alerts if alert["key"] != {"package": "last"}]


@cache
def rules_of(pack):
    return yaml.safe_load(pack.read_text())["rules"]


def test_the_demo_raises_each_of_its_rules_and_cleans_up(spawn, tmp_path):
    demo = spawn(PROJECT / "config/demo/run", LOGTRIP, env={"TMPDIR": str(tmp_path)})
    rules = [b"out-of-memory", b"root-login-failed", b"backend-down", b"secret-file-probe", b"deadlock", b"disk-full"]
    wait_until(lambda: all(rule in demo.stdout for rule in rules), "an alert from every rule")
    demo.signal(signal.SIGTERM)
    assert demo.wait() == 0
    assert b"healthcheck" not in demo.stdout
    assert not list(tmp_path.iterdir())


def test_the_default_config_is_sound_and_has_every_pack():
    result = json_lines(logtrip("test", "-c", DEFAULT_CONFIG, "--format", "json").stdout)[-1]
    assert result["passed"] == sum(len(rule["tests"]) for pack in PACKS for rule in rules_of(pack))


@pytest.mark.parametrize("source, own", [("nginx", "nginx"), ("postgresql", "postgresql"), ("apt", "dpkg")])
def test_each_file_of_the_default_config_is_read_by_its_own_packs_alone(source, own):
    verdicts = json_lines(logtrip("explain", "-c", DEFAULT_CONFIG, "--source", source, "--format", "json", "x").stdout)
    assert {verdict["rule"] for verdict in verdicts if verdict["clause"] != "sources"} == {
        rule["name"] for pack in PACKS if pack.stem in (own, "resources") for rule in rules_of(pack)}


def test_the_default_config_tells_of_its_own_trouble():
    config = yaml.safe_load(DEFAULT_CONFIG.read_text())
    assert config["health"]["sinks"] == list(config["sinks"])


@pytest.mark.parametrize("pack", PACKS, ids=lambda pack: pack.stem)
def test_a_pack_stands_alone_and_each_rule_is_described_and_tested(pack):
    assert logtrip("test", "-c", pack).stderr == ""
    assert all(rule["description"] and rule["tests"] for rule in rules_of(pack))


@every_prefix
def test_a_healthy_machine_raises_nothing(prefix):
    assert raised_by(prefix + line for line in 30 * HEALTHY) == []


@every_prefix
def test_each_trouble_raises_one_alert(prefix):
    alerts = raised_by(prefix + line for lines in TROUBLES.values() for line in lines)
    assert sorted(alert["rule"] for alert in alerts) == sorted(TROUBLES)


@pytest.mark.parametrize("quoting", [
    "sshd[7]: Received disconnect from 192.0.2.99 port 4100:11: {}",
    "logtrip[8]: 2024-05-06T07:08:09.000Z error a-rule journal {}",
    '2024/05/06 07:08:09 [error] 70#70: *5 open() "/srv/{}" failed (2: No such file or directory)',
])
def test_a_quoted_line_raises_nothing(quoting):
    logs = [test["log"] for pack in PACKS for rule in rules_of(pack) for test in rule["tests"]]
    lines = [line for log in logs for line in (log.splitlines() if isinstance(log, str) else log)]
    assert [alert["text"] for alert in raised_by(map(quoting.format, lines))] == []


def test_the_docs_list_each_rule_with_its_severity():
    listed = re.findall(r"`([\w-]+)` \| (info|warning|error|critical) \|", (PROJECT / "docs/packs.md").read_text())
    assert dict(listed) == {rule["name"]: rule.get("severity", "warning") for pack in PACKS for rule in rules_of(pack)}
