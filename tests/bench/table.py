"""Markdown tables, printed a row at a time so that a long run shows progress."""

MIN_WIDTH = 9


class Table:
    def __init__(self, title: str, *columns: str) -> None:
        self._widths = [max(MIN_WIDTH, len(column)) for column in columns]
        print(f"\n### {title}\n")
        self.row(*columns)
        self.row(*("-" * (width - 1) + ":" for width in self._widths))

    def row(self, *cells: str) -> None:
        padded = (cell.rjust(width) for cell, width in zip(cells, self._widths, strict=True))
        print(f"| {' | '.join(padded)} |", flush=True)


def number(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def speedup(seconds: float, *, over: float) -> str:
    """How many times as fast `seconds` is as `over`."""
    return f"{over / seconds:.2f}x" if seconds > 0 and over > 0 else "-"
