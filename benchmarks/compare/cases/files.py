"""Reading text, and starting up."""

import time

import numpy as np

from .. import problems, solvers
from ..bench import HELLO, PLUMB, call
from ..results import at_least, at_most, best_row, case, relative_error


def csv(bench):
    return reading(bench, "CSV", problems.dense(bench, bench.size(260_000, 2000), 100, text=True), "pandas.read_csv")


def matrix_market(bench):
    return reading(bench, "Matrix Market", problems.scattered(bench, bench.size(1_600_000, 4000), 200, text=True), "scipy.io.mmread")


def reading(bench, kind, problem, peer):
    def ours():
        run = solvers.run_lstsq(bench, problem)
        return {"seconds": run["report"]["seconds"]["load"], "memory": run["memory"], "error": run["error"]}

    def theirs():
        done = bench.run_peer("read.py", problem.matrix, problem.folder / "h.npy", problem.rhs)
        return done.json() | {"memory": done.memory}

    rows = [
        best_row("Plumb", solvers.PLUMB_ERROR, (ours() for _ in range(bench.repeats))),
        bench.peer_row((peer, problem.folder.name), lambda: best_row(peer, 1e-12, (theirs() for _ in range(bench.repeats)))),
    ]
    label = f"Reading {problem.matrix.stat().st_size / 1e6:.0f} MB of {kind}"
    note = (
        f"{problem.entries:,} numbers of up to 17 digits. Plumb's time is `load` in the report of a `plumb lstsq`, and its error and memory are "
        "those of the whole solve. The peer's error is how far the matrix it read is from orthogonal to the known residual."
    )
    return case(label, note, rows, [at_least(f"{label}: speed over {peer}", rows[1]["seconds"] / rows[0]["seconds"], 1)])


def start_up(bench):
    matrix, rhs = bench.scratch / "tiny.csv", bench.scratch / "tiny-rhs.csv"
    matrix.write_text("".join(f"1,{t},{t * t}\n" for t in range(10)))
    rhs.write_text("".join(f"{1 + 2 * t + 3 * t * t}\n" for t in range(10)))

    def timed(error_of, *command):
        start = time.perf_counter()
        output = call(*command)
        return {"seconds": time.perf_counter() - start, "error": error_of(output)}

    def solution_error(output):
        return relative_error(np.array(output.split(), dtype=float), np.array([1.0, 2, 3]))

    runs = range(5 * bench.repeats)
    ours = best_row("plumb lstsq", solvers.PLUMB_ERROR, (timed(solution_error, PLUMB, "lstsq", matrix, rhs) for _ in runs))
    hello = best_row(".NET hello world", 0, (timed(lambda output: float("Hello" not in output), HELLO) for _ in runs))
    note = f"The whole command on a 10×3 CSV file, best of {len(runs)}."
    return case("Start-up", note, [ours, hello], [at_most("A tiny problem, whole command", ours["seconds"], 2 * hello["seconds"] + 0.15, " s")])
