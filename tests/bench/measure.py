"""Runs commands and says what they cost."""

import hashlib
import json
import os
import resource
import shlex
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | Path]

# In other locales grep decodes characters, which is slower and not the same search.
ENVIRONMENT = {**os.environ, "LC_ALL": "C"}


class BenchError(Exception):
    """A program failed, or gave another answer than its peers."""


@dataclass(frozen=True)
class Run:
    cpu: float  # seconds, user and system
    wall: float
    digest: str  # of the whole output
    head: bytes  # of the output


@dataclass(frozen=True)
class Report:
    """What a program in programs/ says about itself."""

    lines: int
    compile_seconds: float
    scan_seconds: float


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run_once(command: Command) -> Run:
    # A real file: grep notices /dev/null and stops at the first match, and a pipe would need a core for its reader.
    with tempfile.TemporaryFile() as output:
        cpu, wall = children_cpu(), time.perf_counter()
        done = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.PIPE, env=ENVIRONMENT)
        wall, cpu = time.perf_counter() - wall, children_cpu() - cpu
        if done.returncode not in (0, 1):  # 1 is "nothing found"
            raise BenchError(f"{shlex.join(map(str, command))} ended with {done.returncode}: {done.stderr!r}")
        output.seek(0)
        head = output.read(4096)
        digest = hashlib.sha256(head)
        while block := output.read(1 << 20):
            digest.update(block)
    return Run(cpu, wall, digest.hexdigest(), head)


def race(commands: Mapping[str, Command], repeat: int) -> dict[str, Run]:
    """Each command's best times. They take turns, so that a busy spell of the machine slows them all."""
    runs: dict[str, list[Run]] = {name: [] for name in commands}
    for _ in range(repeat):
        for name, command in commands.items():
            runs[name].append(run_once(command))
    best = {}
    for name, own in runs.items():
        require_agreement(name, {f"run {number}": run.digest for number, run in enumerate(own, 1)})
        best[name] = Run(min(run.cpu for run in own), min(run.wall for run in own), own[0].digest, own[0].head)
    return best


def report_of(command: Command) -> Report:
    return Report(**json.loads(run_once(command).head))


def peak_megabytes(command: Command) -> float:
    # Through time(1), because a child of ours starts out with this interpreter's own peak.
    with tempfile.NamedTemporaryFile("r") as result:
        run_once(["time", "--quiet", "--format=%M", f"--output={result.name}", *command])
        return int(result.read()) * 1024 / 1e6


def require_agreement(what: str, answers: Mapping[str, object]) -> None:
    if len(set(answers.values())) > 1:
        raise BenchError(f"the results for {what} differ: {dict(answers)}")


def require_same_output(what: str, runs: Mapping[str, Run]) -> None:
    require_agreement(what, {name: run.digest[:16] for name, run in runs.items()})
