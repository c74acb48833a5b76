"""`plumb lstsq` with one right-hand side against the normal equations, by shape, condition and order."""
from functools import partial
from typing import Any

import numpy as np

from compare import phases, problems, results, solvers
from compare.ratios import turns

# For each shape and κ: the longest chain of columns and its link, and the time to stay within, over the peer's.
SHAPES = {
    (10_000_000, 10): {"10⁵": (7, 4, 1.0), "10¹⁰": (9, 10, 2.0)},
    (1_000_000, 100): {"10⁵": (15, 2, 0.7), "10¹⁰": (31, 2, 1.0)},
    (100_000, 1000): {"10⁵": (15, 2, 0.9), "10¹⁰": (31, 2, 1.5)},
}

NOTE = (
    "`plumb lstsq` and the normal equations, by OpenBLAS's syrk and Cholesky, take five turns each. "
    "Both read the same file, in C order unless the row says Fortran."
)


def problems_by_label(bench: Any) -> dict[str, tuple[Any, float]]:
    """Each with its goal."""
    found = {}
    for (full_n, full_m), conditions in SHAPES.items():
        n, m = bench.size((full_n, full_m), (full_n // 50, min(full_m, 200)))
        for kappa, (chain, link, goal) in conditions.items():
            found[f"{n:,}×{m}, κ = {kappa}"] = (problems.dense(bench, n, m, chain=chain, link=link), goal)
    return found


def in_fortran_order(problem: Any) -> Any:
    path = problem.folder / "fortran.npy"
    if not path.exists():
        draft = problem.folder / "draft.npy"
        np.save(draft, np.asfortranarray(np.load(problem.matrix)))
        draft.rename(path)
    return path


def race(bench: Any, label: str, problem: Any, matrix: Any) -> Any:
    error_of = partial(results.relative_error, exact=problem.solution)
    return turns.race(
        bench,
        (f"{label}: Plumb", partial(turns.lstsq, bench, matrix, problem.rhs, error_of)),
        (f"{label}: normal equations", partial(turns.normal_equations, bench, matrix, problem.rhs, error_of)),
        allowed=(solvers.PLUMB_ERROR, 10 * results.EPSILON * problem.condition**2),
    )


def run(bench: Any) -> Any:
    rows, targets, lines, runs = [], [], [], {}
    for label, (problem, goal) in problems_by_label(bench).items():
        ours, theirs = race(bench, label, problem, problem.matrix)
        turned, turned_peer = race(bench, f"{label}, Fortran", problem, in_fortran_order(problem))
        rows += [ours, theirs, turned, turned_peer]
        lines += [[label, *turns.cells(ours, theirs)], ["the same, Fortran", *turns.cells(turned, turned_peer)]]
        runs[label] = phases.of(problem, ours)
        targets += [
            results.at_most(f"{label}: time over the normal equations'", ours["ratio"], goal),
            results.at_most(f"{label}: time in Fortran order over C order", turned["seconds"] / ours["seconds"], 1.1),
        ]
    table = [["", *turns.COLUMNS], lines]
    return results.case("One vector, beside the normal equations", NOTE, rows, targets, table=table, runs=runs)
