"""kernel.py gemm:N | syrk:N | qr:LxM | version: times one OpenBLAS routine, and checks it on a random vector."""

import ctypes
import json
import sys

import numpy as np
from scipy.linalg import blas, lapack

from timing import best_seconds

random = np.random.default_rng(1)


def matrix(rows, columns):
    return random.uniform(-1, 1, (columns, rows)).T


def gemm(v, n):
    a, b, c = matrix(n, n), matrix(n, n), matrix(n, n)
    seconds, c = best_seconds(lambda: blas.dgemm(1, a, b, c=c, overwrite_c=True))
    return seconds, a @ (b @ v), c @ v


def syrk(v, n):
    a, c = matrix(n, n), matrix(n, n)
    seconds, c = best_seconds(lambda: blas.dsyrk(1, a, beta=1, c=c, trans=1, overwrite_c=True), lambda: c.fill(0))
    return seconds, a.T @ (a @ v), blas.dsymv(1, c, v)


def qr(v, l, m):
    a, work = matrix(l, m), matrix(l, m)
    room = int(lapack.dgeqp3(a, lwork=-1)[3][0])
    seconds, (factored, pivots, *_) = best_seconds(lambda: lapack.dgeqp3(work, lwork=room, overwrite_a=True), lambda: np.copyto(work, a))
    r = np.triu(factored)
    return seconds, (a.T @ (a @ v))[pivots - 1], r.T @ (r @ v[pivots - 1])


def describe(function):
    call = getattr(ctypes.CDLL("libopenblas.so.0"), function)
    call.restype = ctypes.c_char_p
    return call().decode()


def main(name):
    if name == "version":
        print(" ".join(describe("openblas_get_config").split()[:2]))
        return
    kernel, size = name.split(":")
    sizes = [int(side) for side in size.split("x")]
    seconds, expected, actual = {"gemm": gemm, "syrk": syrk, "qr": qr}[kernel](random.standard_normal(sizes[-1]), *sizes)
    error = np.linalg.norm(actual - expected) / np.linalg.norm(expected)
    print(json.dumps({"seconds": seconds, "error": error, "core": describe("openblas_get_corename")}))


main(sys.argv[1])
