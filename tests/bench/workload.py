"""The files of a workload folder."""

from dataclasses import dataclass
from pathlib import Path

LITERAL_COUNTS = (1, 10, 100, 1_000, 5_000, 100_000)
NEAR_MISS = "near-miss"
SETS = (*map(str, LITERAL_COUNTS), NEAR_MISS)


@dataclass(frozen=True)
class Case:
    """Patterns, one a line, and the text to look for them in."""

    name: str
    patterns: Path
    text: Path

    def speed(self, seconds: float) -> float | None:
        """In MB/s; None when a subtraction has left no time to divide by."""
        return self.text.stat().st_size / 1e6 / seconds if seconds > 0 else None


@dataclass(frozen=True)
class Workload:
    folder: Path

    @property
    def corpus(self) -> Path:
        return self.folder / "corpus.log"

    def literals(self, name: str) -> Case:
        if name == NEAR_MISS:
            return Case(name, self.folder / "near-miss.txt", self.folder / "near-miss.log")
        return Case(name, self.folder / f"literals-{name}.txt", self.corpus)

    def regexes(self) -> Case:
        return Case("regexes", self.folder / "regexes.txt", self.folder / "syslog.log")
