"""Drives the real binary the way an operator would."""

from .daemon import Daemon
from .logs import BANNER, Writer, append, logrotate, number_of
from .manager import ServiceManager
from .process import LOGTRIP, PROJECT, SANITIZED, SHIPPED, Process, json_lines, logtrip
from .terminal import Terminal
from .waiting import pace, promised, random_moment, wait_until

__all__ = ["BANNER", "LOGTRIP", "PROJECT", "SANITIZED", "SHIPPED", "Daemon", "Process", "ServiceManager", "Terminal",
           "Writer", "append", "json_lines", "logrotate", "logtrip", "number_of", "pace", "promised", "random_moment",
           "wait_until"]
