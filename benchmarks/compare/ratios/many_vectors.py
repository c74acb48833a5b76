"""Many vectors on one dense matrix, against the products that any projection needs and the normal equations."""
from functools import partial
from typing import Any

import numpy as np

from compare import phases, problems, results, solvers
from compare.bench import DOTNET_SIDE
from compare.ratios import turns

VECTORS = 64
TOLERANCE = 1e-10

NOTE = (
    f"{VECTORS} vectors, in five turns each. A projection's time is `apply` alone, and its peer is NumPy's X·(Xᵀ·B). "
    "That of `lstsq` includes factoring, and its peer is the normal equations. "
    "The library's is one more call with a kept factor, in a warm process."
)


class Vectors:
    """B = X·H + R in whole numbers, where each column of R is a multiple of the problem's residual."""

    def __init__(self, bench: Any, problem: Any) -> None:
        random = np.random.default_rng(5)
        self.solutions = random.integers(1, 101, (problem.m, VECTORS)) * random.choice([-1.0, 1], (problem.m, VECTORS))
        x = np.load(problem.matrix, mmap_mode="r")
        self.residuals = np.outer(np.load(problem.rhs) - x @ problem.solution, random.integers(1, 10, VECTORS))

        def make(folder: Any) -> dict[str, Any]:
            np.save(folder / "B.npy", x @ self.solutions + self.residuals)
            return {}

        self.path = problems.cached(bench, f"{problem.folder.name}-vectors", make)[0] / "B.npy"


def project(bench: Any, problem: Any, vectors: Vectors, *options: str) -> Any:
    arguments = ["project", problem.matrix, vectors.path, "--transpose", *options]
    run = solvers.run_plumb(bench, arguments, partial(results.relative_error, exact=vectors.residuals))
    return run | {"seconds": run["report"]["seconds"]["apply"]}


def project_in_library(bench: Any, problem: Any, vectors: Vectors) -> Any:
    output = solvers.fresh_output(bench)
    run = bench.run(DOTNET_SIDE, "project", problem.matrix, vectors.path, output, "auto").json()
    return run | {"error": results.relative_error(np.load(output), vectors.residuals)}


def race_projections(bench: Any, label: str, problem: Any, allowed: float, ours: Any, *options: str) -> Any:
    vectors = Vectors(bench, problem)
    return turns.race(
        bench,
        (f"{label}: Plumb", partial(ours, bench, problem, vectors, *options)),
        (f"{label}: NumPy", lambda: bench.run_peer("dense.py", "products", problem.matrix, vectors.path).json()),
        allowed=(allowed, problem.n * results.EPSILON),
    )


def race_solves(bench: Any, label: str, problem: Any) -> Any:
    vectors = Vectors(bench, problem)
    error_of = partial(results.relative_error, exact=vectors.solutions)
    files = (bench, problem.matrix, vectors.path, error_of)
    return turns.race(
        bench,
        (f"{label}: Plumb", partial(turns.lstsq, *files)),
        (f"{label}: normal equations", partial(turns.normal_equations, *files)),
        allowed=(solvers.PLUMB_ERROR, 10 * results.EPSILON * problem.condition**2),
    )


def run(bench: Any) -> Any:
    n = bench.size(1_000_000, 20_000)
    races = []
    for kappa, chain in (("10⁵", 15), ("10⁶", problems.CHAIN)):
        problem = problems.dense(bench, n, 100, chain=chain)
        label = f"`project`, κ = {kappa}"
        races.append((label, problem, race_projections(bench, label, problem, solvers.PLUMB_ERROR, project), 3.0))
        label = f"`lstsq`, κ = {kappa}"
        races.append((label, problem, race_solves(bench, label, problem), 2.5))
    label = f"the library, κ = {kappa}"
    pair = race_projections(bench, label, problem, solvers.PLUMB_ERROR, project_in_library)
    races.append((label, problem, pair, 3.0))
    tame = problems.dense(bench, n, 100, chain=2)
    label = f"`project --tolerance {TOLERANCE}`, κ = {tame.condition:.0f}"
    pair = race_projections(bench, label, tame, TOLERANCE, project, "--tolerance", str(TOLERANCE))
    races.append((label, tame, pair, 1.25))

    return results.case(
        f"Many vectors on the dense {n:,}×100",
        NOTE,
        [row for _, _, pair, _ in races for row in pair],
        [results.at_most(f"{label}: time over the peer's", pair[0]["ratio"], goal) for label, _, pair, goal in races],
        table=[["", *turns.COLUMNS], [[label, *turns.cells(*pair)] for label, _, pair, _ in races]],
        runs={label: phases.of(x, pair[0], VECTORS) for label, x, pair, _ in races if "report" in pair[0]},
    )


def one_more_projection(bench: Any, problem: Any) -> Any:
    """From the library, in a warm process, beside NumPy with an orthonormal basis given."""
    residual = np.load(problem.rhs) - np.load(problem.matrix, mmap_mode="r") @ problem.solution

    def checked(measure: Any, *arguments: str) -> Any:
        output = solvers.fresh_output(bench)
        timed = measure(problem.matrix, problem.rhs, output, *arguments).json()
        return timed | {"error": results.relative_error(np.load(output), residual)}

    ours = checked(partial(bench.run, DOTNET_SIDE, "project"), "auto")
    theirs = checked(partial(bench.run_peer, "dense.py", "project"))
    return (
        results.best_row("Plumb, dense", solvers.PLUMB_ERROR, [ours]),
        results.best_row("NumPy's b − Q·(Qᵀ·b)", 10 * results.EPSILON * problem.condition, [theirs]),
    )
