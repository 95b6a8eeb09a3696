"""Running the binary, to its end or in the background."""

import json
import os
import re
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[3]
LOGTRIP = Path(os.environ.get("LOGTRIP", PROJECT / "build" / "logtrip")).resolve()
SHIPPED = Path(os.environ.get("LOGTRIP_SHIPPED", PROJECT / "config"))  # the folder of that binary's default config
SANITIZED = LOGTRIP.is_file() and re.search(rb"__[at]san_init", LOGTRIP.read_bytes()) is not None

# Seconds. Only a failing test waits this long.
PATIENCE = 90 if SANITIZED else 25

SANITIZER_REPORT = re.compile(r"ERROR: \w+Sanitizer|WARNING: ThreadSanitizer|:\d+: runtime error: ")


def check_sanitizers(stderr):
    if SANITIZER_REPORT.search(stderr):
        raise AssertionError(f"a sanitizer spoke:\n{stderr}")


def logtrip(*arguments, stdin=b"", status=0):
    """Runs to the end and checks the exit status. The result's stdout is bytes and its stderr is text."""
    done = subprocess.run([LOGTRIP, *arguments], input=stdin, capture_output=True, timeout=PATIENCE)
    done.stderr = done.stderr.decode(errors="replace")
    check_sanitizers(done.stderr)
    assert done.returncode == status, done.stderr
    return done


def json_lines(data):
    """Parses every finished line, and insists on valid UTF-8."""
    return [json.loads(line.decode()) for line in data.split(b"\n")[:-1]]


class Process:
    """A program in the background. Its output is gathered through pipes, which a file size limit leaves alone."""

    def __init__(self, command, env=None):
        # Like systemd, leave SIGPIPE ignored; and SIGXFSZ, so that a size limit looks like a full disk.
        self._popen = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                       stderr=subprocess.PIPE, env={**os.environ, **(env or {})},
                                       restore_signals=False, start_new_session=True)
        self.pid = self._popen.pid
        self._stdout, self._stderr = bytearray(), bytearray()
        self._readers = [threading.Thread(target=self._gather, args=pair, daemon=True)
                         for pair in ((self._popen.stdout, self._stdout), (self._popen.stderr, self._stderr))]
        for reader in self._readers:
            reader.start()

    @staticmethod
    def _gather(pipe, into):
        with pipe:
            while block := pipe.read1():
                into += block

    @property
    def stdout(self):
        return bytes(self._stdout)

    @property
    def stderr(self):
        return bytes(self._stderr).decode(errors="replace")

    @property
    def running(self):
        return self._popen.poll() is None

    def signal(self, number):
        self._popen.send_signal(number)

    def wait(self):
        status = self._popen.wait(PATIENCE)
        for reader in self._readers:
            reader.join(PATIENCE)
        return status

    def kill(self):
        """Ends its children too."""
        if self.running:
            with suppress(ProcessLookupError):
                os.killpg(self.pid, signal.SIGKILL)
        return self.wait()

    def check_sanitizers(self):
        print(self.stderr, end="", file=sys.stderr)  # pytest shows it if the test failed
        check_sanitizers(self.stderr)

    def status_field(self, name):
        return re.search(rf"^{name}:\s+(\S+)", Path(f"/proc/{self.pid}/status").read_text(), re.MULTILINE)[1]

    def peak_megabytes(self):
        return int(self.status_field("VmHWM")) / 1024

    def open_files(self):
        paths = []
        for descriptor in Path(f"/proc/{self.pid}/fd").iterdir():
            with suppress(FileNotFoundError):  # closed since it was listed
                paths.append(os.readlink(descriptor))
        return paths
