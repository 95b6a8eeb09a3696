"""Drives the real binary the way an operator would."""

from .daemon import Daemon
from .logs import BANNER, Writer, append, logrotate, number_of
from .manager import ServiceManager
from .process import LOGTRIP, PROJECT, SANITIZED, SHIPPED, Process, json_lines, logtrip
from .terminal import Terminal
from .waiting import idle, promised, wait_until

__all__ = ["BANNER", "LOGTRIP", "PROJECT", "SANITIZED", "SHIPPED", "Daemon", "Process", "ServiceManager", "Terminal",
           "Writer", "append", "idle", "json_lines", "logrotate", "logtrip", "number_of", "promised", "wait_until"]
