"""How Plumb's own time and memory change with the threads and with the long side."""

import numpy as np

from .. import problems, solvers
from ..bench import DOTNET_SIDE
from ..results import EPSILON, against, at_least, at_most, best_row, case, relative_error


def threads(bench):
    problem, n = problems.dense(bench, *bench.size((100_000, 500), (4000, 300))), bench.size(2000, 200)
    label = f"Dense {problem.n:,}×{problem.m}"
    counts = (("1", "one thread"), ("2", "two threads"))
    turns = [[solvers.run_lstsq(bench, problem, "--threads", count) for count, _ in counts] for _ in range(3 * bench.repeats)]
    pairs = {label: [best_row(f"{label}, {words}", solvers.PLUMB_ERROR, runs) for (_, words), runs in zip(counts, zip(*turns))]}
    for name, title in ((f"gemm:{n}", f"GEMM {n}"), (f"qr:{2 * n + 4}x{2 * n}", f"Pivoted QR {2 * n + 4}×{2 * n}")):
        pairs[title] = [best_row(f"{title}, {words}", n * EPSILON, [bench.run(DOTNET_SIDE, "time", name, DOTNET_PROCESSOR_COUNT=count).json()]) for count, words in counts]
    targets = [at_least(f"{title}: speed of two threads over one", one["seconds"] / two["seconds"], 1.7) for title, (one, two) in pairs.items()]
    for one, two in pairs.values():
        against(one, two)
    note = "The cases that arithmetic bounds. Each control is the same work on two threads, timed anew for this ratio."
    return case("Threads", note, [row for pair in pairs.values() for row in pair], targets)


def columns(bench):
    rows, targets = [], []
    for kind, make, n, m in (("Dense", problems.dense, bench.size(400_000, 2000), 100), ("Sparse", problems.scattered, bench.size(300_000, 2000), bench.size(1000, 200))):
        short, long = make(bench, n, m), make(bench, 10 * n, m)
        rows += [solvers.plumb(bench, problem, name=f"{kind} {problem.n:,}×{m}") for problem in (short, long)]
        against(rows[-1], rows[-2], hide=kind == "Sparse")
        targets += [
            at_most(f"{kind}, {n:,} to {10 * n:,} by {m}: growth of the time", rows[-1]["seconds"] / rows[-2]["seconds"], 12),
            solvers.memory_target(bench, rows[-1]["solver"], rows[-1], long.bytes, 8 * (long.n + m)),
        ]
    note = "`plumb lstsq` on two sizes of each kind. Each control has a tenth of the rows, and is timed anew for this ratio. The sparse one is the sparse problem above."
    return case("Ten times the long side", note, rows, targets)


def operator(bench):
    m, n = bench.size((1000, 100_000_000), (100, 200_000))
    rows = [project_with_operator(bench, m, length) for length in (n // 10, n)]
    targets = [
        at_most(f"Operator, {m}×{n // 10:,} to {n:,}: growth of the time", rows[1]["seconds"] / rows[0]["seconds"], 12),
        solvers.memory_target(bench, rows[1]["solver"], rows[1], 0, 2 * 8 * n),
    ]
    return case("The paper's operator", "`plumb project` with a matrix that is generated in place and never stored. Each size runs once.", rows, targets)


def project_with_operator(bench, m, n):
    """The row space is the vectors that are constant on each set of n/m equal columns.

    So the projection of ones + (n/m)·e₁ is 2 on the first column's set and 1 elsewhere, whatever the shuffle.
    """
    copies = n // m

    def make(folder):
        b = np.ones(n)
        b[0] += copies
        np.save(folder / "b.npy", b)
        return {}

    def error_of(projection):
        twos = projection > 1.5
        return relative_error(projection, twos + 1.0) if twos[0] and np.count_nonzero(twos) == copies else float("inf")

    folder, _ = problems.cached(bench, f"spike-{m}x{n}", make)
    arguments = ["project", f"operator:paper?rows={m}&columns={n}&condition={problems.PAPER_CONDITION}", folder / "b.npy", "--onto", "row"]
    return best_row(f"Operator {m}×{n:,}", solvers.PLUMB_ERROR, [solvers.run_plumb(bench, arguments, error_of)])
