"""logtrip beside itself, with one thing changed."""

from context import Context
from measure import race, require_same_output, run_once
from table import Table, number, speedup
from workload import Case

# Rare in logs, so that the row shows the cost of looking for it and not that of printing its lines.
SHORT_PATTERN = b"Zq"


def ignore_case(context: Context) -> None:
    table = Table("Ignoring case: MB/s of CPU time, whole process", "literals", "exact", "with -i", "ratio")
    for case in context.cases():
        runs = race({"exact": context.scan(case), "folded": context.scan(case, "-i")}, context.repeat)
        reference = run_once(context.grep(case, "-i"))
        require_same_output(f"set {case.name} with -i", {"logtrip": runs["folded"], "grep": reference})
        exact, folded = (run.cpu for run in runs.values())
        table.row(case.name, number(case.speed(exact)), number(case.speed(folded)), speedup(folded, over=exact))


def short_pattern(context: Context) -> None:
    table = Table("One 2-byte pattern added: MB/s of CPU time, whole process", "literals", "without", "with", "ratio")
    for case in context.cases("1000"):
        mixed = Case(case.name, context.scratch / "with-short.txt", case.text)
        mixed.patterns.write_bytes(SHORT_PATTERN + b"\n" + case.patterns.read_bytes())
        runs = race({"long": context.scan(case), "mixed": context.scan(mixed)}, context.repeat)
        require_same_output("the added pattern", {"logtrip": runs["mixed"], "grep": run_once(context.grep(mixed))})
        before, after = (run.cpu for run in runs.values())
        table.row(case.name, number(case.speed(before)), number(case.speed(after)), speedup(after, over=before))


def two_cores(context: Context) -> None:
    table = Table("One file on two cores: MB/s by the wall clock", "literals", "-j1", "-j2", "ratio")
    for case in context.cases("1000"):
        runs = race({"-j1": context.scan(case), "-j2": context.scan(case, threads=2)}, context.repeat)
        require_same_output("one and two threads", runs)
        one, two = (run.wall for run in runs.values())
        table.row(case.name, number(case.speed(one)), number(case.speed(two)), speedup(two, over=one))
