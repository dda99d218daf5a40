"""Writes datasets/paper/turned: the paper's first example, with its objective turned in steps of 5°."""

import math

from harness import ROOT

STEP = 5


def main() -> None:
    example = (ROOT / "datasets/paper/example1.lp").read_text()
    rows = example[example.index("Subject To") :]
    folder = ROOT / "datasets/paper/turned"
    folder.mkdir(exist_ok=True)
    for degrees in range(0, 360, STEP):
        cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
        objective = f"{5 * cos - 4 * sin:.6f} x1 {5 * sin + 4 * cos:+.6f} x2"
        head = f"\\ Example 1, with its objective turned by {degrees} degrees.\nMaximize\n"
        (folder / f"{degrees:03}.lp").write_text(f"{head} z: {objective}\n{rows}")


if __name__ == "__main__":
    main()
