"""The binary on a terminal."""

import errno
import os
import pty
import select
import subprocess
import tty

from .process import LOGTRIP, PATIENCE, check_sanitizers


class Terminal:
    """Runs logtrip with a pseudo-terminal as its standard output and error, and a pipe as its input."""

    def __init__(self, *arguments, env=None):
        self._screen, device = pty.openpty()
        tty.setraw(device)  # so that LF stays LF
        self._popen = subprocess.Popen([LOGTRIP, *arguments], stdin=subprocess.PIPE, stdout=device, stderr=device,
                                       bufsize=0, env={**os.environ, "TERM": "xterm", **(env or {})})
        os.close(device)
        self._shown = b""

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._popen.kill()
        self._popen.wait()
        self._popen.stdin.close()
        os.close(self._screen)

    def _read(self, timeout):
        try:
            while select.select([self._screen], [], [], timeout)[0]:
                self._shown += os.read(self._screen, 65536)
        except OSError as error:
            if error.errno != errno.EIO:  # how a terminal says that its program has gone
                raise

    def feed(self, data):
        """Returns all that has been shown so far."""
        self._popen.stdin.write(data)
        self._read(0)
        return self._shown

    def finish(self, status=0):
        """Ends the input, and returns all that was shown."""
        self._popen.stdin.close()
        self._read(PATIENCE)
        check_sanitizers(self._shown.decode(errors="replace"))
        assert self._popen.wait(PATIENCE) == status, self._shown
        return self._shown
