"""The daemon on everyday jobs, beside mawk, jq, mtail and another logtrip."""

import json
import shutil
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from context import Context
from jobs import JOBS, Job
from measure import BenchError, Command, peak_megabytes, require_agreement, run_once
from rig import Rig
from table import Table, number, speedup

from .rivals import count_with_mtail

# jq and mtail would need minutes for more.
MOST_BYTES = 32_000_000


@dataclass(frozen=True)
class Outcome:
    cpu: float
    alerts: tuple[int, ...]  # for each test


Contender = Callable[[], Outcome]


def outcome_of(job: Job, cpu: float, hits: list[int]) -> Outcome:
    return Outcome(cpu, tuple(count // test.every for count, test in zip(hits, job.tests, strict=True)))


def printing_counts(job: Job, command: Command) -> Contender:
    def run() -> Outcome:
        done = run_once(command)
        return outcome_of(job, done.cpu, [int(word) for word in done.head.split()])

    return run


def logtrip(rig: Rig, job: Job) -> Contender:
    def run() -> Outcome:
        rig.clear()
        cpu = run_once([*rig.command, "--once"]).cpu
        lines = rig.alerts.read_text().splitlines() if rig.alerts.exists() else []
        alerts = Counter(json.loads(line)["rule"] for line in lines)
        return Outcome(cpu, tuple(alerts[rule["name"]] for rule in job.rules))

    return run


def mawk(job: Job, log: Path) -> Contender | None:
    rules = "".join(f"{test.awk or f'/{test.regex}/'} {{ n{index}++ }}\n" for index, test in enumerate(job.tests))
    counts = ", ".join(f"n{index} + 0" for index in range(len(job.tests)))
    return printing_counts(job, ["mawk", f"{rules}END {{ print {counts} }}", log])


def jq(job: Job, log: Path) -> Contender | None:
    if not job.jq_reads:
        return None
    hits = ", ".join(f"(select({test.jq}) | {index})" for index, test in enumerate(job.tests))
    program = f"reduce (inputs | {job.jq_reads} | {hits}) as $hit ({[0] * len(job.tests)}; .[$hit] += 1) | .[]"
    return printing_counts(job, ["jq", "-n" if job.jq_reads == "." else "-nR", program, log])


def mtail(job: Job, log: Path) -> Contender | None:
    return lambda: outcome_of(job, *count_with_mtail("mtail", [test.regex for test in job.tests], log, log.parent))


PEERS = {"mawk": mawk, "jq": jq, "mtail": mtail}


def accepts(rig: Rig) -> bool:
    """An older logtrip may not know a job's settings."""
    try:
        run_once([rig.command[0], "check", "-c", rig.config])
    except BenchError:
        return False
    return True


def best_times(what: str, contenders: dict[str, Contender], repeat: int) -> dict[str, Outcome]:
    """They take turns, so that a busy spell of the machine slows them all."""
    turns = [{name: run() for name, run in contenders.items()} for _ in range(repeat)]
    for turn in turns:
        require_agreement(what, {name: outcome.alerts for name, outcome in turn.items()})
    return {name: replace(turns[0][name], cpu=min(turn[name].cpu for turn in turns)) for name in contenders}


def everyday_jobs(context: Context) -> None:
    others = ["other", *PEERS] if context.other else list(PEERS)
    table = Table("Everyday jobs: `run --once` in MB/s of CPU time, whole process, with equal counts",
                  "job".rjust(10), "alerts", "MB/s", "peak MB", *(f"vs {name}" for name in others))
    log = context.scratch / "job.log"
    for name, job in JOBS.items():
        job.write_log(log, min(MOST_BYTES, context.workload.corpus.stat().st_size), context.seed)
        ours = Rig(context, log, job.rules, job.source)
        contenders = {"logtrip": logtrip(ours, job)}
        if context.other and accepts(theirs := Rig(context, log, job.rules, job.source, context.other)):
            contenders["other"] = logtrip(theirs, job)
        for program, peer in PEERS.items():
            if shutil.which(program) and (contender := peer(job, log)):
                contenders[program] = contender
        outcomes = best_times(f"the job {name}", contenders, context.repeat)
        own = outcomes["logtrip"]
        ours.clear()
        table.row(name, f"{sum(own.alerts):,}", number(log.stat().st_size / 1e6 / own.cpu),
                  number(peak_megabytes([*ours.command, "--once"])),
                  *(speedup(own.cpu, over=outcomes[other].cpu) if other in outcomes else "-" for other in others))
