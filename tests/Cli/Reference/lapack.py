"""Solves and projects by LAPACK's QR, and measures that answer's own error against one refined in long double.

Usage: lapack.py MATRIX RHS VECTOR. The vector to project, one entry for each index of the long side, is written to VECTOR.
"""
import json
import sys

import numpy as np
from scipy import io, linalg, sparse

matrix = sparse.csr_matrix(io.mmread(sys.argv[1]), dtype=float)
rhs = np.asarray(io.mmread(sys.argv[2])).ravel()
is_tall = matrix.shape[0] > matrix.shape[1]
tall = matrix if is_tall else matrix.T
long_tall = tall.astype(np.longdouble)
q, r = linalg.qr(tall.toarray(), mode="economic")


def refined(b, c):
    """The h with T'(b - T h) = -c for the tall T, and b - T h."""
    h, residual = np.zeros(len(r), np.longdouble), b.astype(np.longdouble)
    for _ in range(6):
        step = linalg.cho_solve((r, False), (long_tall.T @ residual + c).astype(float)).astype(np.longdouble)
        h, residual = h + step, residual - long_tall @ step
    return h, residual


def compared(lapack, truth):
    return {"lapack": lapack.tolist(), "truth": truth.astype(float).tolist(), "error": float(np.linalg.norm(lapack - truth) / np.linalg.norm(truth))}


vector = np.random.default_rng(1).standard_normal(len(q))
np.save(sys.argv[3], vector)
if is_tall:
    solution = compared(linalg.solve_triangular(r, q.T @ rhs), refined(rhs, 0)[0])
else:
    solution = compared(q @ linalg.solve_triangular(r, rhs, trans="T"), -refined(np.zeros(len(q)), rhs)[1])
json.dump({"isTall": is_tall, "lstsq": solution, "project": compared(vector - q @ (q.T @ vector), refined(vector, 0)[1])}, sys.stdout)
