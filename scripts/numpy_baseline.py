"""The inflow methods in vectorised NumPy, with SciPy's linprog: the baseline for speed.

It reads problems as inflow's protocol for outside methods sends them, with their initial
designs, so that both sides do the same work. scripts/compare_numpy.py drives it.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog

Array = NDArray[np.float64]

# The box points that are tested at once: few enough to stay in the cache.
CHUNK = 1 << 15


@dataclass
class Problem:
    """Maximise gain·x over a·x <= b and the bounds."""

    gain: Array
    a: Array
    b: Array
    bounds: list[tuple[float | None, float | None]]
    maximising: bool

    @staticmethod
    def parse(request: dict[str, Any]) -> Problem:
        variables = request["variables"]
        a, b = [], []
        for row in request["rows"]:
            dense = np.zeros(len(variables))
            for j, value in row["terms"]:
                dense[j] = value
            for sign, limit in ((1.0, row["upper"]), (-1.0, row["lower"])):
                if limit is not None:
                    a.append(sign * dense)
                    b.append(sign * limit)
        maximising = request["sense"] == "max"
        gain = np.array([v["cost"] for v in variables]) * (1.0 if maximising else -1.0)
        bounds = [(v["lower"], v["upper"]) for v in variables]
        return Problem(gain, np.array(a), np.array(b), bounds, maximising)

    def maximum(self, gain: Array) -> float:
        return -float(linprog(-gain, A_ub=self.a, b_ub=self.b, bounds=self.bounds).fun)

    def walls(self) -> tuple[Array, Array]:
        """The rows and the bounds together."""
        axes = np.eye(len(self.gain))
        upper = [(axes[j], high) for j, (_, high) in enumerate(self.bounds) if high is not None]
        lower = [(-axes[j], -low) for j, (low, _) in enumerate(self.bounds) if low is not None]
        normals, limits = zip(*(upper + lower), strict=True)
        return np.vstack([self.a, *normals]), np.concatenate([self.b, limits])


def lattice(problem: Problem, levels: int) -> Array:
    """The feasible lattice points, as columns. The rows' sums over the last axes are reused."""
    n = len(problem.gain)
    axes = [np.linspace(-problem.maximum(-e), problem.maximum(e), levels) for e in np.eye(n)]
    inner = max(k for k in range(1, n + 1) if k == 1 or levels**k <= CHUNK)
    tail = np.stack(np.meshgrid(*axes[n - inner :], indexing="ij")).reshape(inner, -1)
    activity = problem.a[:, n - inner :] @ tail
    limit = problem.b + 1e-9 * np.maximum(np.abs(problem.b), np.abs(problem.a).max(axis=1))
    pieces = []
    for index in np.ndindex(*[levels] * (n - inner)):
        head = np.array([axes[j][level] for j, level in enumerate(index)])
        room = limit - problem.a[:, : n - inner] @ head
        kept = tail.compress((activity <= room[:, None]).all(axis=0), axis=1)
        pieces.append(np.vstack([np.repeat(head[:, None], kept.shape[1], axis=1), kept]))
    return np.hstack(pieces)


def extreme_variance(candidates: Array, design: Array, largest: bool) -> Array:
    whiten = np.linalg.inv(np.linalg.cholesky(design.T @ design))
    whitened = whiten @ candidates
    variances = np.einsum("ij,ij->j", whitened, whitened)
    if largest:
        return candidates[:, np.argmax(variances >= variances.max() * (1 - 1e-9))]
    return candidates[:, np.argmax(variances <= variances.min() * (1 + 1e-9))]


def inflow(problem: Problem, candidates: Array, design: Array, method: str) -> Array:
    """The search with the `nearest` step and the paper's stopping rule."""
    rng = np.random.default_rng(0)
    direction = problem.gain / np.linalg.norm(problem.gain)
    a, b = problem.walls()
    rates = np.abs(a @ direction)
    a, b, rates = a[rates > 1e-13], b[rates > 1e-13], rates[rates > 1e-13]
    last: Array | None = None
    for _ in range(1000):
        start = design.mean(axis=0)
        x: Array = start + (np.maximum(b - a @ start, 0.0) / rates).min() * direction
        if last is not None:
            if direction @ (x - last) < -1e-12 * np.linalg.norm(x):
                return last
            if np.linalg.norm(x - last) <= 1e-10 * np.linalg.norm(x):
                return x
        if method == "mqcia":
            added = extreme_variance(candidates, design, problem.maximising)
        elif method == "qcia":
            added = x
        else:
            added = candidates[:, rng.integers(candidates.shape[1])]
        design, last = np.vstack([design, added]), x
    return x


def solve(request: dict[str, Any], levels: int) -> Array:
    """One mqcia solve, with its set-up."""
    problem = Problem.parse(request)
    return inflow(problem, lattice(problem, levels), np.array(request["design"]), "mqcia")


def study(request: dict[str, Any], levels: int) -> dict[str, float]:
    """The gap_range of each method of the quick study on one problem."""
    problem = Problem.parse(request)
    best, worst = problem.maximum(problem.gain), -problem.maximum(-problem.gain)
    candidates, design = lattice(problem, levels), np.array(request["design"])
    values = {
        method: float(problem.gain @ inflow(problem, candidates, design, method))
        for method in ("mqcia", "qcia", "random-inflow")
    }
    values["best-candidate"] = float((problem.gain @ candidates).max())
    values["simplex"] = problem.maximum(problem.gain)
    return {method: abs(best - value) / (best - worst) for method, value in values.items()}
