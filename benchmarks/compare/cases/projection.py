"""Many projections with one factorization, through the public library."""

import numpy as np
import scipy.sparse as sparse

from .. import problems, solvers
from ..bench import DOTNET_SIDE
from ..ratios import many_vectors
from ..results import EPSILON, against, at_most, best_row, case, relative_error


def repeated(bench):
    problem = problems.banded(bench, *bench.size((300_000, 1000), (10_000, 200)))
    rows, targets = [], []
    for count, label in ((1, "one vector"), (64, "64 vectors")):
        plain, theirs = measure(bench, problem, count, label, "0")
        refined, _ = measure(bench, problem, count, label, "auto")
        for row in (plain, refined):
            against(row, theirs, hide=False)
        rows += [refined, plain, theirs]
        targets += [
            at_most(f"Repeated projection, {label}: time over SciPy's A·x and A*·y", refined["ratio"], 3),
            at_most(f"Repeated projection, {label}, unrefined: time over SciPy's A·x and A*·y", plain["ratio"], 1),
            at_most(f"Repeated projection, {label}: allocated per call", max(plain["allocated"], refined["allocated"]), 0, " bytes"),
        ]
    dense = problems.dense(bench, bench.size(1_000_000, 20_000), 100)
    ours, theirs = many_vectors.one_more_projection(bench, dense)
    against(ours, theirs, hide=False)
    targets.append(at_most("Repeated projection, dense: time over NumPy's b − Q·(Q*·b)", ours["ratio"], 1.5))
    note = (
        f"The library projects onto the null space of the paper's {problem.m}×{problem.n:,} matrix, in a warm process. "
        "The control is SciPy, which computes only the two products that any projection needs, in its faster layout, on the one core that it uses. "
        f"The last two rows are for the dense {dense.n:,}×{dense.m}, where NumPy is given an orthonormal basis Q."
    )
    return case("Repeated projection", note, rows + [ours, theirs], targets)


def measure(bench, problem, count, label, refine):
    def make(folder):
        b = np.random.default_rng(4).standard_normal((count, problem.n)).T
        np.save(folder / "b.npy", b[:, 0] if count == 1 else b)
        return {}

    vectors = problems.cached(bench, f"vectors-{problem.n}x{count}", make)[0] / "b.npy"
    output = solvers.fresh_output(bench)
    run = bench.run(DOTNET_SIDE, "project", problem.matrix, vectors, output, refine).json()
    b = np.load(vectors).reshape(problem.n, count)
    run["error"] = relative_error(np.load(output).reshape(problem.n, count), null_projection(sparse.load_npz(problem.matrix), b))
    ours = best_row(f"Plumb, {label}, unrefined", 10 * EPSILON * problem.condition, [run]) if refine == "0" else best_row(f"Plumb, {label}", solvers.PLUMB_ERROR, [run])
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
