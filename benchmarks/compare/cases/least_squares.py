"""`plumb lstsq` with its defaults against the usual solvers."""

from .. import phases, problems, solvers
from ..results import at_least, at_most, case


def dense_100(bench):
    problem = problems.dense(bench, bench.size(1_000_000, 20_000), 100)
    label, rows = race(bench, "Dense", problem, "gels", "lstsq", "normal")
    ours, lapack = rows[0], rows[1:3]
    return finish(bench, label, problem, rows, [
        at_least(f"{label}: speed over LAPACK", speed(ours, lapack), 10),
        at_least(f"{label}: whole command's speed over a Python script", speed(ours, lapack, "wall"), 5),
    ])


def dense_1000(bench):
    problem = problems.dense(bench, *bench.size((200_000, 1000), (4000, 300)))
    label, rows = race(bench, "Dense", problem, "gels", "lstsq", "normal")
    return finish(bench, label, problem, rows, [at_least(f"{label}: speed over LAPACK", speed(rows[0], rows[1:3]), 3)])


def ill_100(bench):
    return ill(bench, bench.size(1_000_000, 20_000), 100)


def ill_1000(bench):
    return ill(bench, *bench.size((200_000, 1000), (4000, 300)))


def ill(bench, n, m):
    problem = problems.dense(bench, n, m, chain=problems.LONG_CHAIN)
    label, rows = race(bench, "Dense", problem, "gels", "normal")
    rows.insert(1, solvers.plumb(bench, problem, "--sketch", "sparse", name="Plumb, whole sketch"))
    return finish(bench, f"{label}, κ = 10¹⁰", problem, rows, [])


def dense_200(bench):
    problem = problems.dense(bench, bench.size(50_000, 2000), 200)
    label, rows = race(bench, "Dense", problem, "mathnet", "gels", "normal")
    return finish(bench, label, problem, rows, [at_least(f"{label}: speed over Math.NET's QR", speed(rows[0], rows[1:2]), 25)])


def scattered(bench):
    problem = problems.scattered(bench, *bench.size((300_000, 1000), (10_000, 200)))
    label, rows = race(bench, "Sparse", problem, "spqr", "normal")
    return finish(bench, label, problem, rows, [
        at_least(f"{label}: speed over SuiteSparseQR", speed(rows[0], rows[1:2]), 25),
        at_most(f"{label}: memory over SuiteSparseQR's", rows[0]["memory"] / rows[1]["memory"], 0.1),
    ], "Each row has about 10 entries, in random columns. ")


def banded(bench):
    problem = problems.banded(bench, *bench.size((300_000, 1000), (10_000, 200)))
    label, rows = race(bench, "Banded", problem, "spqr", "normal")
    targets = [at_least(f"{label}: speed over SuiteSparseQR", speed(rows[0], rows[1:2]), 1)]
    return finish(bench, label, problem, rows, targets, "The transpose of the paper's test matrix. ")


def race(bench, kind, problem, *peers):
    return f"{kind} {problem.n:,}×{problem.m}", [solvers.plumb(bench, problem)] + [solvers.peer(bench, problem, peer) for peer in peers]


def speed(ours, peers, clock="seconds"):
    return min(peer[clock] for peer in peers) / ours[clock]


def finish(bench, label, problem, rows, targets, note=""):
    report = rows[0]["report"]
    note += f"κ = {problem.condition:.1e}, and the matrix takes {problem.bytes / 1e6:,.0f} MB. Plumb's route: {report['route']}; steps of refinement: {report['refinements']}."
    memory = solvers.memory_target(bench, label, rows[0], problem.bytes, 8 * (problem.n + problem.m))
    return case(label, note, rows, targets + [memory], phases=phases.of(problem, rows[0]))
