"""Many projections with one factorization, through the public library."""

import numpy as np
import scipy.sparse as sparse

from .. import problems, solvers
from ..bench import DOTNET_SIDE
from ..results import EPSILON, at_most, best_row, case, relative_error


def repeated(bench):
    problem = problems.banded(bench, *bench.size((300_000, 1000), (10_000, 200)))
    rows, targets = [], []
    for count, label in ((1, "one vector"), (64, "64 vectors")):
        ours, theirs = measure(bench, problem, count, label)
        rows += [ours, theirs]
        targets += [
            at_most(f"Repeated projection, {label}: time over SciPy's A·x and A*·y", ours["seconds"] / theirs["seconds"], 1),
            at_most(f"Repeated projection, {label}: allocated per call", ours["allocated"], 0, " bytes"),
        ]
    note = (
        f"The library projects onto the null space of the paper's {problem.m}×{problem.n:,} matrix with no refinement, in a warm process. "
        "SciPy computes only the two products that any projection needs, in its faster layout, on the one core that it uses."
    )
    return case("Repeated projection", note, rows, targets)


def measure(bench, problem, count, label):
    def make(folder):
        b = np.random.default_rng(4).standard_normal((count, problem.n)).T
        np.save(folder / "b.npy", b[:, 0] if count == 1 else b)
        return {}

    vectors = problems.cached(bench, f"vectors-{problem.n}x{count}", make)[0] / "b.npy"
    output = solvers.fresh_output(bench)
    run = bench.run(DOTNET_SIDE, "project", problem.matrix, vectors, output).json()
    b = np.load(vectors).reshape(problem.n, count)
    run["error"] = relative_error(np.load(output).reshape(problem.n, count), null_projection(sparse.load_npz(problem.matrix), b))
    ours = best_row(f"Plumb, {label}", 10 * EPSILON * problem.condition, [run])
    theirs = bench.peer_row(
        ("products", problem.folder.name, count),
        lambda: best_row(f"SciPy's products, {label}", problem.n * EPSILON, [bench.run_peer("products.py", problem.matrix, vectors).json()]),
    )
    return ours, theirs


def null_projection(tall, b):
    """The paper's matrix repeats m independent columns, so projecting takes away the mean over each one's copies."""
    copy_of = tall.indices[tall.data > 5]
    members = sparse.csr_matrix((np.ones(len(b)), (copy_of, np.arange(len(b)))))
    return b - (members @ b / (len(b) // tall.shape[1]))[copy_of]
