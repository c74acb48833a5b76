"""Solves and projects random vectors by LAPACK's SVD, and bounds that answer's own error.

Usage: svd.py MATRIX FOLDER [RESULT.npy PROJECTION.npy ...].
Without results it writes b.npy and v.npy to FOLDER, and keeps its answers there.
With them, it prints their largest distance from those answers, and the bound.
"""
import json
import sys

import numpy as np
from scipy import io, sparse

folder, results = sys.argv[2], sys.argv[3:]
if not results:
    a = sparse.csr_matrix(io.mmread(sys.argv[1])).toarray()
    random = np.random.default_rng(1)
    b, v = random.standard_normal(a.shape[0]), random.standard_normal(a.shape[1])
    both, _, rank, singular = np.linalg.lstsq(a, np.column_stack([b, a @ v]), rcond=1e-11)
    x, condition = both[:, 0], singular[0] / singular[rank - 1]
    relative_residual = np.linalg.norm(b - a @ x) / singular[0] / np.linalg.norm(x)
    bound = 10 * np.finfo(float).eps * condition * (4 + condition * relative_residual)
    np.save(f"{folder}/b.npy", b)
    np.save(f"{folder}/v.npy", v)
    np.savez(f"{folder}/answers.npz", x=x, row=both[:, 1], bound=bound)
    json.dump({"rank": int(rank), "condition": condition}, sys.stdout)
else:
    answers = np.load(f"{folder}/answers.npz")
    expected = [answers["x"], answers["row"]] * (len(results) // 2)
    errors = [np.linalg.norm(np.load(path) - truth) / np.linalg.norm(truth) for path, truth in zip(results, expected)]
    json.dump({"error": max(errors), "bound": float(answers["bound"])}, sys.stdout)
