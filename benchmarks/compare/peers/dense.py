"""NumPy on a dense tall X, in a warm process. Prints the best time.

dense.py products X B        the two bare products X·(Xᵀ·B)
dense.py project X B OUTPUT  b − Q·(Qᵀ·b), with an orthonormal basis Q of X given, in the faster order
"""
import json
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np


def best(run: Callable[[], Any], times: int) -> tuple[float, Any]:
    seconds = float("inf")
    for _ in range(times):
        start = time.perf_counter()
        result = run()
        seconds = min(seconds, time.perf_counter() - start)
    return seconds, result


def products(x: Any, b: Any) -> dict[str, float]:
    seconds, result = best(lambda: x @ (x.T @ b), times=3)

    # bᵀ·(X·Xᵀ·b) = ‖Xᵀ·b‖²
    return {"seconds": seconds, "error": abs(np.vdot(b, result) / np.sum((x.T @ b) ** 2) - 1)}


def project(x: Any, b: Any, output: str) -> dict[str, float]:
    def timed(q: Any) -> tuple[float, Any]:
        return best(lambda: b - q @ (q.T @ b), times=15)

    basis = np.linalg.qr(x)[0]
    seconds, result = min(timed(np.ascontiguousarray(basis)), timed(np.asfortranarray(basis)), key=lambda run: run[0])
    np.save(output, result)
    return {"seconds": seconds}


def main(work: str, matrix: str, vectors: str, output: str = "") -> None:
    x, b = np.load(matrix), np.load(vectors)
    print(json.dumps(products(x, b) if work == "products" else project(x, b, output)))


main(*sys.argv[1:])
