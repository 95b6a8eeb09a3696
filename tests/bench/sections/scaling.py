"""What ten times as much of one thing costs `run --once`."""

from collections.abc import Callable
from pathlib import Path

from context import Context
from measure import peak_megabytes
from rig import Rig, one_rule_each
from table import Table, number


def tenfold(context: Context) -> None:
    table = Table("Ten times as much: CPU time and peak memory of `run --once`",
                  "what", "from", "ms", "ms at 10x", "ratio", "MB", "MB at 10x")
    rules = one_rule_each(context.workload.literals("100000").patterns)
    corpus = context.workload.corpus

    def first_bytes(count: int) -> Path:
        path = context.scratch / f"bytes-{count}.log"
        with corpus.open("rb") as file:
            path.write_bytes(file.read(count).rpartition(b"\n")[0] + b"\n")
        return path

    def of_bytes(count: int) -> Rig:
        return Rig(context, first_bytes(count), [{"name": "rare", "match": "in no log"}])

    def of_files(count: int) -> Rig:
        (folder := context.scratch / f"files-{count}").mkdir()
        for index in range(count):
            (folder / f"{index}.log").write_text(f"file {index}: {rules[0]['match']}\n")
        return Rig(context, folder / "*.log", rules[:1])

    def of_rules(count: int) -> Rig:
        return Rig(context, first_bytes(corpus.stat().st_size // 10), rules[:count])

    def of_keys(count: int) -> Rig:
        log = context.scratch / f"keys-{count}.log"
        log.write_text("".join(f"2020-01-01T00:00:00Z denied user={index}\n" for index in range(count)))
        return Rig(context, log, [{"name": "keys", "match": "denied", "by": "user",
                                   "threshold": {"count": 2, "within": "1h"}}])

    cases: list[tuple[str, int, Callable[[int], Rig]]] = [
        ("bytes", corpus.stat().st_size // 10, of_bytes), ("files", 1000, of_files), ("rules", 1000, of_rules),
        ("keys", 10_000, of_keys)]
    for what, count, make in cases:
        seconds, megabytes = [], []
        for rig in (make(count), make(10 * count)):
            seconds.append(rig.once())
            rig.clear()
            megabytes.append(peak_megabytes([*rig.command, "--once"]))
            rig.clear()
        table.row(what, f"{count:,}", *(number(each * 1000) for each in seconds), f"{seconds[1] / seconds[0]:.1f}x",
                  *map(number, megabytes))
