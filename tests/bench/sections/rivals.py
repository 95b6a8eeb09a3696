"""The daemon beside other programs that watch logs, each with one rule for each of 100 literals."""

import json
import os
import re
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path

from context import Context
from measure import BenchError, children_cpu, require_agreement, run_once
from rig import Rig, count_lines, cpu_of, one_rule_each, started, wait_until
from table import Table, number
from workload import Case

from .daemon import with_rare_hits

# They would need minutes for the whole corpus.
RIVAL_LINES = 100_000

# Takes the program, the case, its literals and a folder to work in. Gives CPU seconds and the number of hits.
Rival = Callable[[str, Case, list[str], Path], tuple[float, int]]


def sec(program: str, case: Case, literals: list[str], folder: Path) -> tuple[float, int]:
    def escaped(text: str) -> str:
        return text.replace("\\", "\\\\").replace(" ", "\\s")

    (folder / "rules").write_text("".join(
        f"type=Single\nptype=SubStr\npattern={escaped(text)}\ncontinue=TakeNext\ndesc=hit\naction=write {folder}/out\n\n"
        for text in literals))
    run = run_once([program, f"--conf={folder}/rules", f"--input={case.text}", "--notail", "--debug=1"])
    return run.cpu, count_lines(folder / "out")


def count_with_mtail(program: str, regexes: list[str], log: Path, folder: Path) -> tuple[float, list[int]]:
    """CPU seconds, and the lines that each regex matches."""
    (folder / "rules.mtail").write_text("".join(
        f"counter hits{index}\n/{regex}/ {{\n  hits{index}++\n}}\n" for index, regex in enumerate(regexes)))
    before = children_cpu()
    done = subprocess.run([program, "--one_shot", "--one_shot_format=prometheus", "--address=127.0.0.1", "--port=0",
                           "--progs", folder / "rules.mtail", "--logs", log, "--log_dir", folder],
                          capture_output=True, text=True, check=True)
    hits = dict(re.findall(r"^hits(\d+)\S* (\S+)", done.stdout, re.MULTILINE))
    if len(hits) != len(regexes):
        raise BenchError("mtail printed no count")
    return children_cpu() - before, [int(float(hits[str(index)])) for index in range(len(regexes))]


def mtail(program: str, case: Case, literals: list[str], folder: Path) -> tuple[float, int]:
    def escaped(text: str) -> str:
        return re.sub(r"[^\w ]", lambda found: f"\\x{{{ord(found[0]):x}}}", text)

    seconds, hits = count_with_mtail(program, [escaped(text) for text in literals], case.text, folder)
    return seconds, sum(hits)


def rsyslog(program: str, case: Case, literals: list[str], folder: Path) -> tuple[float, int]:
    def rule(text: str, output: str) -> str:
        constant = json.dumps(text, ensure_ascii=False).replace("$", "\\$")
        return f'if $msg contains {constant} then action(type="omfile" file="{folder}/{output}")\n'

    log = folder / "input.log"
    log.write_bytes(case.text.read_bytes() + b"the-last-line\n")
    (folder / "conf").write_text(
        f'global(workDirectory="{folder}" maxMessageSize="64k")\nmodule(load="imfile")\n'
        f'input(type="imfile" file="{log}" tag="bench" ruleset="rules")\nruleset(name="rules") {{\n'
        + "".join(rule(text, "out") for text in literals) + rule("the-last-line", "end") + "}\n")
    with started([program, "-n", "-f", folder / "conf", "-i", folder / "pid"]) as pid:
        wait_until(lambda: count_lines(folder / "end") > 0, "rsyslog to read everything")
        cpu = cpu_of(pid)
    return cpu, count_lines(folder / "out")


RIVALS: dict[str, Rival] = {"sec": sec, "mtail": mtail, "rsyslogd": rsyslog}


def compare(context: Context) -> None:
    table = Table("100 rules, 1 hit in 1,000 lines: MB/s of CPU time", "program", "MB/s", "logtrip is")
    patterns = context.workload.literals("100").patterns
    whole, part = with_rare_hits(context, patterns, "whole"), with_rare_hits(context, patterns, "part", RIVAL_LINES)
    ours = whole.speed(Rig(context, whole.text, one_rule_each(patterns)).once()) or 0
    table.row("logtrip", number(ours), "")
    reference = Rig(context, part.text, one_rule_each(patterns))
    reference.once()
    for name, rival in RIVALS.items():
        if not (program := shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin")):
            table.row(name, "-", "missing")
            continue
        (folder := context.scratch / name).mkdir()
        seconds, hits = rival(program, part, patterns.read_text().splitlines(), folder)
        require_agreement(name, {"logtrip": count_lines(reference.alerts), name: hits})
        theirs = part.speed(seconds) or 1
        table.row(name, number(theirs), f"{ours / theirs:,.0f}x")
