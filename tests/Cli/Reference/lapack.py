"""Solves and projects by LAPACK's QR, and measures that answer's own error against one refined in long double.

Usage: lapack.py MATRIX RHS FOLDER.
The vector to project is written to FOLDER, and so is a right-hand side if RHS is all zeros.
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
    error = float(np.linalg.norm(lapack - truth) / np.linalg.norm(truth))
    return {"lapack": lapack.tolist(), "truth": truth.astype(float).tolist(), "error": error}


vector = np.random.default_rng(1).standard_normal(len(q))
vector_path, rhs_path = f"{sys.argv[3]}/vector.npy", sys.argv[2]
np.save(vector_path, vector)
if not rhs.any():
    rhs, rhs_path = vector[:len(rhs)], f"{sys.argv[3]}/rhs.npy"
    np.save(rhs_path, rhs)
if is_tall:
    solution = compared(linalg.solve_triangular(r, q.T @ rhs), refined(rhs, 0)[0])
else:
    solution = compared(q @ linalg.solve_triangular(r, rhs, trans="T"), -refined(np.zeros(len(q)), rhs)[1])
projection = compared(vector - q @ (q.T @ vector), refined(vector, 0)[1])
answers = {"isTall": is_tall, "rhs": rhs_path, "vector": vector_path, "lstsq": solution, "project": projection}
json.dump(answers, sys.stdout)
