"""Times Plumb and a peer by turns, so that a busy spell of the machine falls on both."""
from collections.abc import Callable
from typing import Any

import numpy as np

from compare import results, solvers

Row = dict[str, Any]


def race(bench: Any, ours: tuple[str, Callable[[], Row]], theirs: tuple[str, Callable[[], Row]],
         allowed: tuple[float, float]) -> tuple[Row, Row]:
    """The best run of each, by name. `allowed` has the errors above which their answers are wrong."""
    turns = [(ours[1](), theirs[1]()) for _ in range(2 * bench.repeats - 1)]
    plumb: Row = results.best_row(ours[0], allowed[0], (turn[0] for turn in turns))
    peer: Row = results.best_row(theirs[0], allowed[1], (turn[1] for turn in turns))
    results.against(plumb, peer, hide=False)
    return plumb, peer


def lstsq(bench: Any, matrix: Any, rhs: Any, error_of: Callable[[Any], float]) -> Row:
    run: Row = solvers.run_plumb(bench, ["lstsq", matrix, rhs], error_of)
    return run


def normal_equations(bench: Any, matrix: Any, rhs: Any, error_of: Callable[[Any], float]) -> Row:
    output = solvers.fresh_output(bench)
    run: Row = bench.run_peer("solve.py", "normal", matrix, rhs, output).json()
    return run | {"error": error_of(np.load(output))}


def cells(plumb: Row, peer: Row) -> list[str]:
    """Under COLUMNS."""
    def timed(row: Row) -> list[str]:
        return [f"{row['seconds']:.3g} s", f"{row['error']:.0e}" if row["error"] else "0"]

    # The library gives no report, and always takes the paper's route.
    route = plumb["report"]["route"] if "report" in plumb else "paper"
    return [route, *timed(plumb), *timed(peer), f"{plumb['ratio']:.2f}×"]


COLUMNS = ["route", "Plumb", "its error", "peer", "its error", "Plumb over the peer"]
