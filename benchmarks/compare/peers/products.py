"""products.py MATRIX VECTORS: SciPy's bare A·x and then A*·y, where MATRIX holds A*, in the faster of CSR and CSC."""

import json
import sys

import numpy as np
from scipy import sparse

from timing import best_seconds


def main(matrix, vectors):
    tall, x = sparse.load_npz(matrix), np.ascontiguousarray(np.load(vectors))
    seconds, result = min((best_seconds(lambda a=a: a.T @ (a @ x)) for a in (tall.T.tocsr(), tall.T.tocsc())), key=lambda timed: timed[0])
    # xᵀ·(AᵀA·x) = ‖A·x‖²
    error = abs(np.sum(x * result) / np.sum((tall.T @ x) ** 2) - 1)
    print(json.dumps({"seconds": seconds, "error": error}))


main(*sys.argv[1:])
