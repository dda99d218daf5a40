"""Times two studies under two builds of inflow in turn, on one thread."""

from __future__ import annotations

import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from harness import ROOT, parser

# Every release has these families and methods.
WIDE = """seed = 2014
[[problems]]
family = ["packing", "covering", "tangent", "planted", "degenerate", "thin", "textbook", "klee-minty"]
n = [2, 3, 5, 10]
count = 200
[sweep]
method = ["mqcia", "qcia", "random-inflow", "best-candidate", "refined", "simplex", "clarabel"]
"""

# Each study, and the turns that each build gets at it.
STUDIES = {"quick": ((ROOT / "datasets/studies/quick.toml").read_text(), 9), "wide": (WIDE, 3)}


def seconds(inflow: str, text: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder, "study.toml")
        study.write_text(text)
        command = [inflow, "run", str(study), "--no-report", "--threads", "1"]
        started = time.perf_counter()
        subprocess.run([*command, "--out", f"{folder}/out"], capture_output=True, check=True)
        return time.perf_counter() - started


def main() -> None:
    made = parser(__doc__)
    made.add_argument("earlier", help="the program to compare with")
    arguments = made.parse_args()
    for name, (study, rounds) in STUDIES.items():
        pairs = [
            (seconds(arguments.earlier, study), seconds(arguments.inflow, study))
            for _ in range(rounds)
        ]
        before, now = (statistics.median(times) for times in zip(*pairs, strict=True))
        ratio = statistics.median(later / earlier for earlier, later in pairs)
        print(f"{name}: {now:.2f} s against {before:.2f} s, {ratio:.2f}x")


if __name__ == "__main__":
    main()
