"""Plumb's dense kernels against OpenBLAS, on the same instruction set."""

import platform

from ..bench import DOTNET_SIDE
from ..results import EPSILON, at_least, best_row, case


def widest(bench):
    return compare(bench, {}, {})


def narrow(bench):
    return compare(bench, {"PLUMB_VECTOR_BITS": "256"}, {"OPENBLAS_CORETYPE": "Haswell"} if platform.machine() == "x86_64" else {})


def compare(bench, our_settings, their_settings):
    n, m = bench.size((2000, 4000), (200, 300))
    kernels = [(f"gemm:{n}", f"GEMM {n}", "dgemm", 0.85), (f"syrk:{n}", f"SYRK {n}", "dsyrk", 0.85), (f"qr:{m + 4}x{m}", f"Pivoted QR {m + 4}×{m}", "dgeqp3", 2)]
    tolerance = m * EPSILON
    rows, targets = [], []
    for name, label, routine, goal in kernels:
        ours = best_row(f"{label}: Plumb", tolerance, [bench.run(DOTNET_SIDE, "time", name, **our_settings).json()])
        theirs = bench.peer_row((name, their_settings), lambda: best_row(f"{label}: {routine}", tolerance, [bench.run_peer("kernel.py", name, **their_settings).json()]))
        rows += [ours, theirs | {"gflops": ours["gflops"] * ours["seconds"] / theirs["seconds"]}]
        targets.append(at_least(f"{label}, {ours['bits']} bits: speed over OpenBLAS {routine}", theirs["seconds"] / ours["seconds"], goal))
    note = f"Timed inside a warm process. OpenBLAS runs its {rows[1]['core']} kernels. The error is that of the result times a random vector."
    return case(f"Kernels at {rows[0]['bits']} bits", note, rows, targets)
