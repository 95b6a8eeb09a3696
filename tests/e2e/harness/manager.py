"""A stand-in for systemd's notification socket."""

import socket
import uuid
from contextlib import suppress


class ServiceManager:
    def __init__(self):
        name = f"logtrip-test-{uuid.uuid4().hex}"  # abstract, since a test's folder can be too long for an address
        self.environment = {"NOTIFY_SOCKET": "@" + name}
        self._socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self._socket.bind("\0" + name)
        self._socket.setblocking(False)
        self._heard = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._socket.close()

    def heard(self):
        """The first line of every message so far, such as READY=1."""
        with suppress(BlockingIOError):
            while True:
                self._heard.append(self._socket.recv(4096).decode().split("\n")[0])
        return self._heard
