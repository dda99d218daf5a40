"""Times inflow beside NumPy on the same problems, and checks that their answers agree.

Usage: python3 scripts/compare_numpy.py [--smoke] [--inflow PROGRAM]
"""

from __future__ import annotations

import csv
import json
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy_baseline
from harness import ROOT, arguments, require

# An outside method that only keeps the requests that it is sent.
RECORDER = """
[[external]]
name = "recorder"
command = ["sh", "-c", "cat >> requests.jsonl; echo '{\\"status\\": \\"failed\\"}'"]
wants = ["design"]
"""


def run(inflow: str, study: str, threads: int) -> tuple[float, list[dict[str, str]], str]:
    """The wall time of a study without its report, its rows, and what the recorder kept."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "study.toml").write_text(study)
        command = [inflow, "run", "study.toml", "--out", "out", "--no-report"]
        started = time.perf_counter()
        subprocess.run(
            [*command, f"--threads={threads}"], cwd=folder, check=True, capture_output=True
        )
        seconds = time.perf_counter() - started
        rows = list(csv.DictReader((folder / "out/results.csv").read_text().splitlines()))
        kept = folder / "requests.jsonl"
        return seconds, rows, kept.read_text() if kept.exists() else ""


def requests(inflow: str, study: str) -> list[dict[str, Any]]:
    """Each problem of a study, with the initial design that its methods get."""
    lines = [line for line in study.splitlines() if not line.startswith("method")]
    recording = "\n".join(lines).replace("[sweep]", '[sweep]\nmethod = "recorder"') + RECORDER
    return [json.loads(line) for line in run(inflow, recording, 1)[2].splitlines()]


def dense_grid(inflow: str, levels: int, count: int) -> None:
    study = f'[[problems]]\nfamily = "tangent"\nn = 4\ncount = {count}\n[sweep]\nmethod = "mqcia"\nlevels = {levels}\n'
    rows = run(inflow, study, 1)[1]
    ratios = []
    for row, request in zip(rows, requests(inflow, study), strict=True):
        started = time.perf_counter()
        x = numpy_baseline.solve(request, levels)
        theirs, ours = time.perf_counter() - started, float(row["setup_s"]) + float(row["solve_s"])
        objective = sum(v["cost"] * value for v, value in zip(request["variables"], x, strict=True))
        require(
            abs(objective - float(row["objective"])) < 1e-9, f"{row['problem']}: the answers differ"
        )
        ratios.append(theirs / ours)
        print(
            f"  {row['problem']}: NumPy {theirs:.3f} s, inflow {1e3 * ours:.2f} ms, {ratios[-1]:.0f}x"
        )
    print(
        f"mqcia, tangent, n = 4, {levels} levels, one thread: median {statistics.median(ratios):.0f}x NumPy (target 100x)"
    )


def quick_study(inflow: str, count: int, rounds: int) -> None:
    study = (
        (ROOT / "datasets/studies/quick.toml").read_text().replace("count = 50", f"count = {count}")
    )
    problems = requests(inflow, study)
    started = time.perf_counter()
    gaps = [numpy_baseline.study(request, 11) for request in problems]
    theirs = time.perf_counter() - started
    timings = [[run(inflow, study, threads)[0] for threads in (1, 2)] for _ in range(rounds)]
    one, two = (statistics.median(column) for column in zip(*timings, strict=True))

    rows = run(inflow, study, 2)[1]
    for method in ("mqcia", "qcia", "best-candidate", "simplex"):
        ours = [
            float(row["gap_range"]) for row in rows if row["method"] == method and row["gap_range"]
        ]
        same = sum(abs(gap - other[method]) < 1e-7 for gap, other in zip(ours, gaps, strict=True))
        print(f"  {method}: the same gap on {same} of {len(gaps)} problems")
        require(same >= 0.99 * len(gaps), "the two implementations disagree")
    print(
        f"quick study: NumPy {theirs:.2f} s; inflow {one:.3f} s on one thread, {two:.3f} s on two"
    )
    print(f"quick study, one thread: {theirs / one:.0f}x NumPy (target 50x)")
    print(f"quick study, two threads: {one / two:.2f}x one thread (target 1.7x)")


def main() -> None:
    inflow, smoke = arguments(__doc__)
    dense_grid(inflow, levels=21 if smoke else 101, count=2 if smoke else 5)
    quick_study(inflow, count=2 if smoke else 50, rounds=1 if smoke else 15)


if __name__ == "__main__":
    main()
