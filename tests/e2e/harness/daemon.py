"""`logtrip run` under a mock service manager."""

import json
import signal
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from .logs import append, number_of
from .manager import ServiceManager
from .process import LOGTRIP, json_lines, logtrip
from .waiting import wait_until

DEFAULT_RULES = [{"name": "alarm", "match": "ALARM"}]


class Daemon:
    """One config and one state directory, through any number of starts and stops.

    Unless configured otherwise it follows logs/app.log, alerts on the lines of a Writer and puts its alerts in a
    JSON file. It also follows a sentinel file, which lets a test learn that the daemon has had its turn.
    """

    def __init__(self, folder, spawn):
        self.config = folder / "logtrip.yaml"
        self.state_dir = folder / "state"
        self.alert_file = folder / "alerts.json"
        self.process = None
        self._spawn = spawn
        self._sentinel_log = folder / "sentinel.log"
        self._sentinel_log.touch()
        self._sentinels = 0
        self.configure()

    def configure(self, *, rules=DEFAULT_RULES, sinks=None, top=None, **source):
        """`source` holds the settings of the source named app, `sinks` are added to the JSON file, and `top` to
        the config's own keys."""
        files = {} if "journal" in source else {"paths": ["logs/app.log"]}
        config = {
            "sources": {"app": {**files, **source}, "sentinel": {"paths": ["sentinel.log"]}},
            "sinks": {"json": {"type": "file", "path": self.alert_file.name, "format": "json"}, **(sinks or {})},
            "rules": [*rules, {"name": "sentinel", "match": "sentinel-", "sinks": ["json"]}],
            **(top or {}),
        }
        self.config.write_text(json.dumps(config, indent=2, ensure_ascii=False) + "\n")  # JSON is YAML

    @property
    def arguments(self):
        return ["run", "-c", self.config, "--state-dir", self.state_dir]

    def launch(self, *, through=(), env=None):
        """Starts without waiting. `through` is a command that runs the daemon in its own place."""
        self.process = self._spawn(*through, LOGTRIP, *self.arguments, env=env)

    def start(self, *, through=(), env=None):
        """Starts and waits for READY=1."""
        with ServiceManager() as manager:
            self.launch(through=through, env={**manager.environment, **(env or {})})
            self.wait_until(lambda: "READY=1" in manager.heard(), "READY=1")

    def stop(self, number=signal.SIGTERM):
        self.process.signal(number)
        assert self.process.wait() == 0, self.process.stderr

    def kill(self):
        assert self.process.kill() == -signal.SIGKILL, f"it had already ended:\n{self.process.stderr}"

    def restart(self):
        self.stop()
        self.start()

    def run_once(self, status=0):
        return logtrip(*self.arguments, "--once", status=status)

    @contextmanager
    def behind(self):
        """Holds the daemon still for the length of the block."""
        self.process.signal(signal.SIGSTOP)
        self.wait_until(lambda: self.process.status_field("State") == "T", "the daemon to be held")
        yield
        self.process.signal(signal.SIGCONT)

    @contextmanager
    def down(self):
        self.stop()
        yield
        self.start()

    def wait_until(self, condition, what, **options):
        """Gives up at once if the daemon dies."""

        def checked():
            assert self.process.running, f"the daemon ended while we waited for {what}:\n{self.process.stderr}"
            return condition()

        return wait_until(checked, what, **options)

    def messages(self, text):
        """The lines of the latest run's standard error that hold the text."""
        return [line for line in self.process.stderr.splitlines() if text in line]

    def _all_alerts(self):
        return json_lines(self.alert_file.read_bytes()) if self.alert_file.exists() else []

    def alerts(self):
        return [alert for alert in self._all_alerts() if "sentinel" not in (alert["rule"], alert["source"])]

    def wait_for(self, count):
        self.wait_until(lambda: len(self.alerts()) >= count, f"{count} alerts")
        return self.alerts()

    def catch_up(self, writer):
        """Waits until every line of the writer has alerted."""
        missing = set(writer.numbers)

        def all_there():
            missing.difference_update(map(number_of, self.alerts()))
            return not missing

        try:
            self.wait_until(all_there, f"{len(writer.numbers)} numbered lines")
        except AssertionError as error:
            raise AssertionError(f"{error}; {len(missing)} are missing, first {sorted(missing)[:20]}") from None

    def sync(self, log=None):
        """Sends a line through the daemon. Alerts keep their order, so what came before it in `log` is then out."""
        self._sentinels += 1
        text = f"sentinel-{self._sentinels}"
        append(log or self._sentinel_log, text.encode() + b"\n")
        self.wait_until(lambda: any(alert["text"] == text for alert in self._all_alerts()), text)

    def wait_for_poll(self, log):
        """Returns once the daemon has looked over the source of `log`. Only that finds a line that was written through
        a link in another folder, of which inotify says nothing."""
        with TemporaryDirectory(dir=self.config.parent) as unwatched:
            link = Path(unwatched, "link")
            link.hardlink_to(log)
            self.sync(link)

    def finish(self):
        """Returns all the alerts that there will ever be: a last `--once` brings out whatever was still to come."""
        self.sync()
        self.stop()
        self.run_once()
        assert self.alert_file.read_bytes().endswith(b"\n"), "the last alert is torn"
        ids = [alert["id"] for alert in self._all_alerts()]
        assert len(set(ids)) == len(ids), "an alert was delivered twice, or two share an id"
        return self.alerts()

    def final_texts(self, count):
        self.wait_for(count)
        return [alert["text"] for alert in self.finish()]

    def assert_each_once(self, writer, *, in_order=True):
        self.catch_up(writer)
        numbers = [number_of(alert) for alert in self.finish()]
        assert (numbers if in_order else sorted(numbers)) == writer.numbers
