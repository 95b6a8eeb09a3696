"""The demo and the default config."""

import signal

from harness import LOGTRIP, PROJECT, json_lines, logtrip, wait_until

DEFAULT_CONFIG = PROJECT / "config" / "logtrip.yaml"

# Each line, and the rule that it should raise.
SYSLOG = {
    "systemd[1]: Finished apt-daily.service - Daily apt download activities.": None,
    "kernel: I/O error, dev fd0, sector 0 op 0x0:(READ)": None,
    "kernel: I/O error, dev sda, sector 81920 op 0x1:(WRITE)": "storage-error",
    "kernel: java invoked oom-killer: gfp_mask=0x140cca, order=0": None,
    "kernel: Out of memory: Killed process 811 (java)": "out-of-memory",
    "kernel: Memory cgroup out of memory: Killed process 812 (node)": "out-of-memory",
    "systemd[1]: shop.service: Failed with result 'exit-code'.": "service-failed",
    "backup[90]: write: No space left on device": "disk-full",
}


def test_the_demo_raises_each_of_its_rules_and_cleans_up(spawn, tmp_path):
    demo = spawn(PROJECT / "config/demo/run", LOGTRIP, env={"TMPDIR": str(tmp_path)})
    rules = [b"out-of-memory", b"root-login-failed", b"backend-down", b"secret-file-probe", b"deadlock", b"disk-full"]
    wait_until(lambda: all(rule in demo.stdout for rule in rules), "an alert from every rule")
    demo.signal(signal.SIGTERM)
    assert demo.wait() == 0
    assert b"healthcheck" not in demo.stdout
    assert not list(tmp_path.iterdir())


def test_the_default_config_is_sound():
    logtrip("check", "-c", DEFAULT_CONFIG)


def test_the_default_config_raises_one_alert_for_each_trouble():
    text = "".join(f"2024-05-06T07:08:09.000000+00:00 web1 {line}\n" for line in SYSLOG)
    done = logtrip("scan", "-c", DEFAULT_CONFIG, "--source", "system", "--format", "json", "-", stdin=text.encode())
    assert [alert["rule"] for alert in json_lines(done.stdout)] == [rule for rule in SYSLOG.values() if rule]
