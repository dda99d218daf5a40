"""What the scripts in this folder share."""

from __future__ import annotations

import argparse
import csv
import shutil
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def parser(description: str | None) -> argparse.ArgumentParser:
    """A parser with the option --inflow, which is turned into an absolute path."""

    def program(name: str) -> str:
        found = shutil.which(name)
        if found is None:
            raise argparse.ArgumentTypeError(f"{name} is missing; run `cargo build --release`")
        return str(Path(found).resolve())

    made = argparse.ArgumentParser(description=description)
    made.add_argument("--inflow", type=program, default=str(ROOT / "target/release/inflow"))
    return made


def arguments(description: str | None) -> tuple[str, bool]:
    """The program to measure, and whether to make only a small trial."""
    made = parser(description)
    made.add_argument("--smoke", action="store_true", help="use small sizes, to test the script")
    parsed = made.parse_args()
    return parsed.inflow, parsed.smoke


def report_arguments(description: str | None, kept: str) -> tuple[list[Path], Path | None]:
    """The report folders to check, and a folder in which to keep what the check makes."""
    made = argparse.ArgumentParser(description=description)
    made.add_argument("reports", nargs="+", type=Path)
    made.add_argument("--keep", type=Path, help=f"a folder for {kept}")
    parsed = made.parse_args()
    return parsed.reports, parsed.keep


def require(condition: object, complaint: str) -> None:
    if not condition:
        sys.exit(f"error: {complaint}")


def rows_without_times(folder: Path) -> list[dict[str, str]]:
    with (folder / "results.csv").open(newline="", encoding="utf-8") as file:
        rows = csv.DictReader(file)
        return [{k: v for k, v in row.items() if not k.endswith("_s")} for row in rows]
