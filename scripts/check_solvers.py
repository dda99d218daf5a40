"""Checks inflow against other solvers: HiGHS and GLPK read its files, and SciPy runs as a method.

Usage: python3 scripts/check_solvers.py [--inflow PROGRAM]
"""

from __future__ import annotations

import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path

import highspy

from harness import ROOT, parser, require, rows_without_times

FAMILIES = [
    "packing",
    "covering",
    "tangent",
    "planted",
    "degenerate",
    "thin",
    "textbook",
    "klee-minty",
    "tall",
    "sparse",
    "transport",
    "chebyshev",
    "scaled",
    "klee-minty-classic",
]


def by_highs(model: Path) -> float:
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.readModel(str(model))
    solver.run()
    return float(solver.getObjectiveValue())


def by_glpk(model: Path) -> float:
    solution = model.with_suffix(".sol")
    subprocess.run(["glpsol", "--lp", model, "--write", solution], check=True, capture_output=True)
    summary = next(line for line in solution.read_text().splitlines() if line.startswith("s "))
    return float(summary.split()[-1])


def main() -> None:
    inflow = parser(__doc__).parse_args().inflow
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for family in FAMILIES:
            for n, extension in ((3, "lp"), (12, "mps")):
                command = [
                    inflow,
                    "generate",
                    "--family",
                    family,
                    "--n",
                    str(n),
                    "--format",
                    extension,
                ]
                subprocess.run([*command, "--out", folder], check=True, capture_output=True)
        generated = sorted(folder.iterdir())
        (folder / "unbounded.lp").write_text("max x\nst\nx - y <= 1\nend\n")
        (folder / "infeasible.lp").write_text("max x\nst\nx + y <= -1\nend\n")
        (folder / "study.toml").write_text(
            f"[[problems]]\nfiles = {json.dumps(['*.lp', '*.mps', str(ROOT / 'datasets/models/*')])}\n"
            '[sweep]\nmethod = "scipy-highs"\n[[external]]\nname = "scipy-highs"\npersistent = true\n'
            f"command = {json.dumps([sys.executable, str(ROOT / 'scripts/scipy_highs.py')])}\n"
        )
        subprocess.run(
            [inflow, "run", "study.toml", "--out", "out", "--no-report"], cwd=folder, check=True
        )
        rows = {row["problem"]: row for row in rows_without_times(folder / "out")}

        require(len(rows) == len(generated) + 4, "some problems have no row")
        for problem, row in rows.items():
            require(
                row["status"] == row["reference_status"] != "failed", f"{problem}: {row['message']}"
            )
        for model in generated:
            optimum = float(rows[model.name]["optimum"])
            for solver in [by_highs, by_glpk] if model.suffix == ".lp" else [by_highs]:
                found = solver(model)
                require(
                    math.isclose(found, optimum, rel_tol=1e-7),
                    f"{model.name}: {found} and {optimum}",
                )
    print(
        f"HiGHS and GLPK agree on {len(generated)} generated files, and the adapter on {len(rows)} problems"
    )


if __name__ == "__main__":
    main()
