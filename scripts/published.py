"""The tables in reports/, and their figures as a reader is to see them."""

from __future__ import annotations

import csv
import math
from collections.abc import Iterable, Iterator
from pathlib import Path

from harness import ROOT

REPORTS = ROOT / "reports"


class Value(float):
    """A number, with the ends of its interval if it has one."""

    low: float | None
    high: float | None


class Line:
    """One row of a table. A cell is a `Value` if it is a number, and otherwise its text."""

    def __init__(self, cells: dict[str, str]) -> None:
        self.cells = cells

    def __getitem__(self, column: str) -> Value | str:
        try:
            value = Value(self.cells[column])
        except ValueError:
            return self.cells[column]
        ends = [self.cells.get(f"{column}_{end}") for end in ("low", "high")]
        value.low, value.high = (float(end) if end else None for end in ends)
        return value


class Table:
    def __init__(self, name: str, lines: list[Line]) -> None:
        self.name, self.lines = name, lines

    def __iter__(self) -> Iterator[Line]:
        return iter(self.lines)

    def __len__(self) -> int:
        return len(self.lines)

    def where(self, **wanted: object) -> Table:
        def fits(line: Line) -> bool:
            return all(line.cells[column] == str(value) for column, value in wanted.items())

        return Table(self.name, list(filter(fits, self.lines)))

    def at(self, **wanted: object) -> Line:
        found = self.where(**wanted).lines
        if len(found) != 1:
            raise LookupError(f"{self.name} has {len(found)} lines with {wanted}")
        return found[0]

    def of(self, column: str) -> list[Value | str]:
        return [line[column] for line in self.lines]


class Reports:
    """Reads tables, and notes every file that is used."""

    def __init__(self) -> None:
        self.kept: set[Path] = set()

    def keep(self, file: str) -> Path:
        path = REPORTS / file
        if not path.is_file():
            raise FileNotFoundError(f"{path} is missing; run scripts/publish.sh")
        self.kept.add(path)
        return path

    def table(self, name: str) -> Table:
        """`name` is that of a study and of a table or figure: `step/qcia`, or `step/figures/equal`."""
        stem = name if "/figures/" in name else name.replace("/", "/tables/")
        path = self.keep(f"{stem}.csv")
        with path.open(newline="", encoding="utf-8") as file:
            return Table(name, [Line(cells) for cells in csv.DictReader(file)])


def digits(value: float, count: int = 3) -> str:
    """To significant digits, as the reports print a number."""
    size = abs(value)
    if size < 1e-12:
        return "0"
    if value == round(value):
        text = f"{value:,.0f}" if size >= 10_000 else f"{value:.0f}"
    elif size < 1e-4:
        text = f"{value:.1e}".replace("e-0", "e-")
    else:
        places = count - 1 - math.floor(math.log10(float(f"{size:.{count - 1}e}")))
        text = f"{value:.{max(places, 0)}f}"
    return "−" + text[1:] if value < 0 else text


def interval(value: Value, count: int = 3) -> str:
    """With its interval, whose ends have as many decimals as it has."""
    shown = digits(value, count)
    if value.low is None or value.high is None:
        raise ValueError(f"{shown} has no interval")
    places = len(shown.partition(".")[2])
    ends = [
        f"{end:.{places}f}" if places else digits(end, count) for end in (value.low, value.high)
    ]
    return f"{shown} [{', '.join(ends)}]".replace("-", "−")


def per_cent(share: float) -> str:
    """Rounding turns neither nearly all into all, nor a few into none."""
    if 0 < share < 1:
        return f"{min(max(100 * share, 0.1), 99.9):.1f}%"
    return f"{100 * share:.0f}%"


def listed(names: Iterable[Value | str]) -> str:
    """As `a`, `b` and `c`."""
    shown = [f"`{name}`" if isinstance(name, str) else digits(name) for name in names]
    if not shown:
        raise ValueError("the list is empty")
    return " and ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))
