"""logtrip beside other programs."""

from chart import draw
from context import Context
from measure import peak_megabytes, race, require_agreement, require_same_output
from table import Table, number, speedup


def against_greps(context: Context) -> None:
    table = Table("Matching lines with their numbers: MB/s of CPU time, whole process",
                  "literals", "logtrip", "rg", "grep", "vs rg", "vs grep")
    speeds = {}
    for case in context.cases():
        runs = race({"logtrip": context.scan(case), "rg": context.ripgrep(case, "-F"), "grep": context.grep(case)},
                    context.repeat)
        require_same_output(f"set {case.name}", runs)
        ours, rg, grep = (run.cpu for run in runs.values())
        table.row(case.name, *(number(case.speed(seconds)) for seconds in (ours, rg, grep)),
                  speedup(ours, over=rg), speedup(ours, over=grep))
        label = f"{int(case.name):,} literal{'s' * (case.name != '1')}" if case.name.isdigit() else case.name
        speeds[label] = {name: case.speed(run.cpu) or 0 for name, run in runs.items()}
    if context.chart:
        context.chart.write_text(draw("MB/s of CPU time, each group scaled to its fastest", speeds))


def against_vectorscan(context: Context) -> None:
    table = Table("Counting matching lines: MB/s of CPU time, without start-up and compile time",
                  "literals", "lines", "logtrip", "Vectorscan", "ratio")
    for case in context.cases():
        ours, theirs = context.count_with_logtrip(case), context.count_with_vectorscan(case)
        require_agreement(f"set {case.name}", {"logtrip": ours.lines, "Vectorscan": theirs.lines})
        table.row(case.name, f"{ours.lines:,}", number(case.speed(ours.scan_seconds)),
                  number(case.speed(theirs.scan_seconds)), speedup(ours.scan_seconds, over=theirs.scan_seconds))


def compile_cost(context: Context) -> None:
    table = Table("Compiling: CPU time (logtrip's includes start-up), and peak memory of a whole scan",
                  "literals", "logtrip ms", "Vectorscan ms", "ratio", "logtrip MB")
    for case in context.cases("5000", "100000"):
        empty = context.without_text(case)
        ours = context.count_with_logtrip(empty).compile_seconds
        theirs = context.count_with_vectorscan(empty).compile_seconds
        table.row(case.name, number(ours * 1000), number(theirs * 1000), speedup(ours, over=theirs),
                  number(peak_megabytes(context.scan(case, "--count"))))


def regex_set(context: Context) -> None:
    case = context.workload.regexes()
    if not case.patterns.exists():
        print(f"\nThere is no {case.patterns}, so regexes are not measured.")
        return
    table = Table("Regexes over syslog: MB/s of CPU time, whole process", "regexes", "logtrip", "rg", "ratio")
    runs = race({"logtrip": context.scan(case, "-E"), "rg": context.ripgrep(case, "--no-unicode")}, context.repeat)
    require_same_output("the regexes", runs)
    ours, rg = (run.cpu for run in runs.values())
    table.row(str(case.patterns.read_bytes().count(b"\n")), number(case.speed(ours)), number(case.speed(rg)),
              speedup(ours, over=rg))
