"""What each step from the textbook to logtrip's matcher buys."""

from context import Context
from measure import report_of, require_agreement
from table import Table, number
from workload import NEAR_MISS, Case

ALGORITHMS = ("brute-force", "rabin-karp", "boyer-moore", "z", "kmp", "merged", "filtered")

# The first five cost patterns x bytes, so they get few patterns and the start of the text.
SAMPLE_BYTES = {"1": 2_000_000, "10": 2_000_000, "100": 2_000_000, NEAR_MISS: 250_000}


def sample_of(case: Case, context: Context) -> Case:
    sample = Case(case.name, case.patterns, context.scratch / "sample.log")
    with case.text.open("rb") as text:
        sample.text.write_bytes(text.read(SAMPLE_BYTES[case.name]) + text.readline())
    return sample


def climb(context: Context) -> None:
    table = Table("The algorithms alone, on a sample in memory: MB/s of CPU time", "literals", *ALGORITHMS)
    for case in context.cases(*SAMPLE_BYTES):
        sample = sample_of(case, context)
        best = {}
        for algorithm in ALGORITHMS:
            command = (context.program("ladder"), sample.patterns, sample.text, algorithm)
            best[algorithm] = min((report_of(command) for _ in range(context.repeat)), key=lambda r: r.scan_seconds)
        require_agreement(f"set {case.name}", {algorithm: report.lines for algorithm, report in best.items()})
        table.row(case.name, *(number(sample.speed(report.scan_seconds)) for report in best.values()))
