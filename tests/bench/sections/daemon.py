"""The daemon, with its state and a file sink."""

import os
import shlex
import signal
import statistics
import subprocess
import time
from itertools import islice
from pathlib import Path

from context import Context
from measure import ENVIRONMENT, race, require_agreement
from rig import Rig, Rule, count_lines, cpu_of, megabytes_of, one_rule_each, started, wait_until
from table import Table, number, speedup
from workload import Case

IDLE_SECONDS = 20
LATENCY_PROBES = 500


def with_rare_hits(context: Context, patterns: Path, name: str, lines: int | None = None) -> Case:
    """The corpus's lines that hold no pattern, with one pattern added to every thousandth."""
    case = Case(name, patterns, context.scratch / f"{name}.log")
    clean = subprocess.run([context.rg, "--no-config", "-avF", "-f", patterns, context.workload.corpus],
                           capture_output=True, check=True).stdout.splitlines()
    literals = patterns.read_bytes().splitlines()
    with case.text.open("wb") as file:
        for index, line in enumerate(islice(clean, lines)):
            file.write(line + (b" " + literals[index // 1000 % len(literals)] if index % 1000 == 0 else b"") + b"\n")
    return case


def throughput(context: Context) -> None:
    table = Table("`run --once` beside `scan`: MB/s of CPU time, whole process",
                  "case".ljust(36), "alerts", "run", "scan", "ratio")

    def compare(title: str, case: Case, rules: list[Rule], *options: str) -> None:
        rig = Rig(context, case.text, rules)
        ours, scan = rig.once(), race({"scan": context.scan(case, *options)}, context.repeat)["scan"].cpu
        table.row(title, f"{count_lines(rig.alerts):,}", number(case.speed(ours)), number(case.speed(scan)),
                  speedup(ours, over=scan))
        rig.clear()

    rare = with_rare_hits(context, context.workload.literals("1000").patterns, "rare")
    rules = one_rule_each(rare.patterns)
    compare("1,000 rules, 1 hit in 1,000 lines", rare, rules)
    threshold = {"name": "burst", "match": rules[0]["match"], "threshold": {"count": 5, "within": "1m"}}
    compare("with a threshold rule added", rare, [*rules, threshold])

    dense = Case("dense", context.scratch / "dense.txt", context.scratch / "dense.log")
    dense.patterns.write_text("every-line\n")
    with context.workload.corpus.open("rb") as corpus:
        dense.text.write_bytes(b"".join(line.rstrip() + b" every-line\n" for line in islice(corpus, 200_000)))
    compare("every line alerts, beside JSON", dense, one_rule_each(dense.patterns), "--format", "json")


def idle(context: Context) -> None:
    table = Table(f"Idle for {IDLE_SECONDS} s", "files", "rules", "% of a core", "MB")
    folder = context.scratch / "idle"
    folder.mkdir()
    rules = one_rule_each(context.workload.literals("1000").patterns)
    for index in range(1000):
        (folder / f"{index}.log").write_text(f"file {index}: {rules[0]['match']}\n")
    rig = Rig(context, folder / "*.log", rules)
    with started(rig.command) as pid:
        wait_until(lambda: count_lines(rig.alerts) >= 1000, "every file to be read")
        before = cpu_of(pid)
        time.sleep(IDLE_SECONDS)
        table.row("1,000", f"{len(rules):,}", f"{(cpu_of(pid) - before) / IDLE_SECONDS:.2%}", number(megabytes_of(pid)))


def delays(log: Path, output: Path) -> list[float]:
    """Milliseconds from each write until the output has grown."""
    found = []
    with log.open("ab", buffering=0) as file:
        file.write(b"probe, to see that it is running\n")
        wait_until(lambda: count_lines(output) > 0, "a first line")
        for index in range(LATENCY_PROBES):
            time.sleep(0.003 * (1 + index % 7))
            size, start = output.stat().st_size, time.perf_counter()
            file.write(b"probe %d\n" % index)
            while output.stat().st_size == size and time.perf_counter() - start < 10:
                time.sleep(0.0001)
            found.append((time.perf_counter() - start) * 1000)
    require_agreement("the probes", {"written": LATENCY_PROBES + 1, "seen": count_lines(output)})
    return found


def latency(context: Context) -> None:
    table = Table("From a write to the output file: ms", "program".ljust(16), "median", "99%")

    def show(name: str, times: list[float]) -> None:
        table.row(name, number(statistics.median(times)), number(statistics.quantiles(times, n=100)[-1]))

    log, output = context.scratch / "latency.log", context.scratch / "latency.out"
    log.touch()
    rig = Rig(context, log, [{"name": "probe", "match": "probe"}])
    with started(rig.command):
        show("logtrip", delays(log, rig.alerts))

    log.write_bytes(b"")
    pipeline = f"tail -n +1 -F {shlex.quote(str(log))} | grep --line-buffered probe > {shlex.quote(str(output))}"
    with subprocess.Popen(pipeline, shell=True, env=ENVIRONMENT, start_new_session=True) as process:
        try:
            show("tail and grep", delays(log, output))
        finally:
            os.killpg(process.pid, signal.SIGTERM)
