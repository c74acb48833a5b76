"""Runs one solver on one problem, in a fresh process each time, and checks its answer."""

import json

import numpy as np

from .bench import DOTNET_SIDE, PLUMB, SPQR
from .results import EPSILON, at_most, best_row, relative_error

PLUMB_ERROR = 1e-14
PEER_NAMES = {"gels": "LAPACK gels", "lstsq": "numpy.linalg.lstsq", "normal": "Normal equations", "spqr": "SuiteSparseQR", "mathnet": "Math.NET QR"}


def fresh_output(bench):
    output = bench.scratch / "result.npy"
    output.unlink(missing_ok=True)
    return output


def run_plumb(bench, arguments, error_of):
    output, path = fresh_output(bench), bench.scratch / "report.json"
    done = bench.run(PLUMB, *arguments, "-o", output, "--report", path, "--quiet")
    report = json.loads(path.read_text())
    seconds = report["seconds"]["factor"] + report["seconds"]["apply"]
    return {"seconds": seconds, "wall": done.wall, "memory": done.memory, "error": error_of(np.load(output)), "report": report}


def run_lstsq(bench, problem, *options):
    return run_plumb(bench, ["lstsq", problem.matrix, problem.rhs, *options], lambda h: relative_error(h, problem.solution))


def plumb(bench, problem, *options, name="Plumb"):
    return best_row(name, PLUMB_ERROR, (run_lstsq(bench, problem, *options) for _ in range(bench.repeats)))


def peer(bench, problem, solver):
    def once():
        files = (problem.matrix, problem.rhs, fresh_output(bench))
        done = bench.run(DOTNET_SIDE, solver, *files) if solver == "mathnet" else bench.run_peer("solve.py", solver, *files, SPQR_LIBRARY=str(SPQR))
        return done.json() | {"wall": done.wall, "memory": done.memory, "error": relative_error(np.load(files[-1]), problem.solution)}

    tolerance = 10 * EPSILON * problem.condition**2 if solver == "normal" else problem.stable_error
    return bench.peer_row((solver, problem.folder.name), lambda: best_row(PEER_NAMES[solver], tolerance, (once() for _ in range(bench.repeats))))


def memory_target(bench, label, row, matrix_bytes, vector_bytes):
    report = row["report"]
    sketches = 8 * report["sketchSize"] * min(report["rows"], report["columns"]) * bench.cores
    return at_most(f"{label}: peak memory", row["memory"] / 1e6, (1.2 * matrix_bytes + vector_bytes + sketches) / 1e6 + 200, " MB")
