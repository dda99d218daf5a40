"""Runs a study in four shards on a real Slurm, cancels one, resubmits, and compares with a local run.

Usage, as root: python3 scripts/check_slurm.py [--inflow PROGRAM]
"""

from __future__ import annotations

import re
import subprocess
import tempfile
from pathlib import Path

from harness import parser, require, rows_without_times
from local_slurm import ask, cluster, wait_for

# The method `gate` holds shard 1 part of the way through, for as long as the file `hold` exists.
STUDY = """
[[problems]]
family = ["packing", "tangent"]
n = 2
count = 10

[sweep]
method = ["mqcia", "simplex", "gate"]

[[external]]
name = "gate"
command = ["sh", "-c", '''
while [ "$SLURM_ARRAY_TASK_ID" = 1 ] && [ -e hold ]; do touch waiting; sleep 0.1; done
echo '{"x": [0, 0]}'
''']
"""


def check(inflow: str, folder: Path) -> None:
    def call(*arguments: str) -> str:
        return subprocess.run(
            [inflow, *arguments],
            cwd=folder,
            check=True,
            stdout=subprocess.PIPE,
            text=True,
            timeout=300,
        ).stdout

    out = folder / "out"
    submit = ["submit", "study.toml", "--out", "out", "--shards", "4"]
    submit += ["--partition", "short", "--time", "7", "--mem", "300M"]
    (folder / "study.toml").write_text(STUDY)
    (folder / "hold").touch()

    array = re.findall(r"job (\d+): shards 0,1,2,3 of 4", call(*submit))[0]
    wait_for("shard 1 to start", (folder / "waiting").exists)
    granted = ask("squeue", "--noheader", f"--jobs={array}_1", "--format=%P %l %m")
    require(granted == "short 7:00 300M", f"the task got `{granted}`")
    require(": shards" not in call(*submit), "shards that were queued were submitted again")
    ask("scancel", f"{array}_1")
    wait_for("the queue to empty", lambda: not ask("squeue", "--noheader"))
    logs = "".join(log.read_text() for log in out.glob("logs/merge-*.log"))
    require(
        "shard 1/4 is unfinished" in logs, f"the merge did not name the cancelled shard:\n{logs}"
    )
    require(not (out / "results.csv").exists(), "an unfinished study was merged")
    finished = [
        line for file in out.glob("shards/*/results.csv") for line in file.read_text().splitlines()
    ]

    (folder / "hold").unlink()
    require(
        ": shards 1 of 4" in call(*submit, "--wait"), "more than the missing shard was submitted"
    )
    call("run", "study.toml", "--out", "local")
    require(
        rows_without_times(out) == rows_without_times(folder / "local"),
        "the rows differ from a local run's",
    )
    require(
        set(finished) <= set((out / "results.csv").read_text().splitlines()),
        "a finished run was made again",
    )
    require((out / "report.html").exists(), "there is no report")
    require("nothing to submit" in call(*submit), "a finished study was submitted again")


def main() -> None:
    inflow = parser(__doc__).parse_args().inflow
    with tempfile.TemporaryDirectory() as name, cluster(Path(name)):
        folder = Path(name) / "it's a study"
        folder.mkdir()
        check(inflow, folder)
    print("four shards on Slurm, with one cancelled and resubmitted, give the rows of a local run")


if __name__ == "__main__":
    main()
