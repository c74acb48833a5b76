"""solve.py SOLVER MATRIX RHS OUTPUT: what a user's script would do. Prints the time of the solve alone.

Each function puts the matrix in the layout that its solver likes best, and returns the call to be timed.
"""

import ctypes
import json
import os
import sys
import time

import numpy as np


def lstsq(path, y):
    x = np.load(path)
    return lambda: np.linalg.lstsq(x, y, rcond=None)[0]


def gels(path, y):
    from scipy.linalg import lapack

    x = np.asfortranarray(np.load(path))
    room = int(lapack.dgels_lwork(*x.shape, 1)[0])
    return lambda: lapack.dgels(x, y, lwork=room, overwrite_a=True)[1][: x.shape[1]]


def normal(path, y):
    from scipy import linalg, sparse

    x = sparse.load_npz(path) if path.endswith(".npz") else np.load(path)

    def solve():
        gram = x.T @ x
        gram = gram.toarray() if sparse.issparse(gram) else gram
        try:
            return linalg.cho_solve(linalg.cho_factor(gram), x.T @ y)
        except linalg.LinAlgError:
            # Past κ = 10⁸ the square is not positive.
            return linalg.lu_solve(linalg.lu_factor(gram), x.T @ y)

    return solve


def spqr(path, y):
    from scipy import sparse

    x = sparse.load_npz(path).tocsc().sorted_indices()
    h = np.empty(x.shape[1])
    arrays = (x.indptr.astype(np.int64), x.indices.astype(np.int64), x.data, y, h)
    library = ctypes.CDLL(os.environ["SPQR_LIBRARY"])

    def solve():
        if library.solve(*map(ctypes.c_size_t, x.shape), *(ctypes.c_void_p(array.ctypes.data) for array in arrays)) != 0:
            sys.exit("SuiteSparseQR failed")
        return h

    return solve


def main(solver, matrix, rhs, output):
    solve = {"lstsq": lstsq, "gels": gels, "normal": normal, "spqr": spqr}[solver](matrix, np.load(rhs))
    start = time.perf_counter()
    h = solve()
    print(json.dumps({"seconds": time.perf_counter() - start}))
    np.save(output, h)


main(*sys.argv[1:])
