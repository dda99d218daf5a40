"""Fills the figures of the published reports into the README and the manual.

A page marks a part as `<!-- from NAME.md -->` ... `<!-- end -->`, and that part is then written from
the template scripts/findings/NAME.md. A template states with `holds` what its words claim of the
figures, and fails if that is not so. reports/.gitignore keeps the files that the templates use.
"""

from __future__ import annotations

import argparse
import os
import re
import statistics
import traceback
from pathlib import Path

import jinja2

from harness import ROOT, require
from published import REPORTS, Reports, digits, interval, listed, per_cent

TEMPLATES = Path(__file__).resolve().parent / "findings"
PART = re.compile(r"(<!-- from ([\w-]+\.md) -->\n).*?(<!-- end -->)", re.DOTALL)

# A test compares these with what the code gives.
PINNED = ["accuracy", "methods", "size", "paired", "iterations", "outcomes"]


def holds(*claims: bool) -> str:
    if not all(claims):
        raise ValueError(f"claim {claims.index(False) + 1} of this `holds` is false of the reports")
    return ""


def render(name: str, page: Path, reports: Reports) -> str:
    def address(file: str) -> str:
        return Path(os.path.relpath(reports.keep(file), page.parent)).as_posix()

    def link(text: str, table: str) -> str:
        return f"[{text}]({address(table.replace('/', '/tables/') + '.md')})"

    def figure(text: str, name: str) -> str:
        stem = name.replace("/", "/figures/")
        reports.keep(f"{stem}.csv")
        return f"![{text}]({address(stem + '.svg')})"

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: digits(value) if isinstance(value, float) else value,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(ci=interval, pct=per_cent, listed=listed, digits=digits)
    environment.globals.update(
        table=reports.table, holds=holds, link=link, figure=figure, median=statistics.median
    )
    environment.tests.update(differs=lambda key, line, other: line[key] != other[key])
    try:
        return environment.get_template(name).render()
    except (ValueError, LookupError, OSError, jinja2.TemplateError) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename.endswith(name)]
        raise SystemExit(f"error: {TEMPLATES / name}: line {lines[-1]}: {error}") from error


def filled(page: Path, reports: Reports) -> str:
    return PART.sub(
        lambda part: part[1] + render(part[2], page, reports) + part[3],
        page.read_text(encoding="utf-8"),
    )


def ignore_list(reports: Reports) -> str:
    for name in PINNED:
        reports.keep(f"quick/tables/{name}.md")
    lines = [
        "# Written by scripts/write_findings.py: each page, and the files that the manual uses.",
        "/*/tables/*",
        "/*/figures/*",
        *(f"!/{path.relative_to(REPORTS).as_posix()}" for path in sorted(reports.kept)),
    ]
    return "\n".join(lines) + "\n"


def main() -> None:
    made = argparse.ArgumentParser(description=__doc__)
    made.add_argument("--check", action="store_true", help="write nothing; fail if a page is stale")
    check = made.parse_args().check
    reports = Reports()
    pages = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    texts = {page: filled(page, reports) for page in pages}
    texts[REPORTS / ".gitignore"] = ignore_list(reports)
    for path, text in texts.items():
        if not path.exists() or path.read_text(encoding="utf-8") != text:
            require(not check, f"{path} is stale; run `python3 scripts/write_findings.py`")
            path.write_text(text, encoding="utf-8")
            print(f"wrote {path}")


if __name__ == "__main__":
    main()
