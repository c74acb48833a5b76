"""Fits a linear model with pandas and an SVD. Usage: regression.py TABLE TARGET [EXCLUDED]"""
import json
import sys

import numpy as np
import pandas as pd
from scipy import stats

path, target, *excluded = sys.argv[1:]
if path.endswith(".libsvm"):
    lines = [line.split() for line in open(path)]
    features = [[pair.split(":") for pair in line[1:]] for line in lines]
    table = pd.DataFrame([{int(index): float(value) for index, value in row} for row in features])
    table = table.reindex(columns=range(1, max(table.columns) + 1)).fillna(0).add_prefix("x")
    table[target] = [float(line[0]) for line in lines]
else:
    delimiter = ";" if ";" in open(path).readline() else ","
    table = pd.read_csv(path, sep=delimiter, float_precision="round_trip").drop(columns=excluded)

kept = table.dropna()
y = kept[target].to_numpy(float)
terms = [pd.Series(1.0, kept.index, name="(intercept)")]
for name, column in kept.drop(columns=target).items():
    if pd.api.types.is_numeric_dtype(column):
        terms.append(column)
    else:
        terms.append(pd.get_dummies(column, prefix=name, prefix_sep="=", drop_first=True))
design = pd.concat(terms, axis=1)
x = design.to_numpy(float)

# Scaling the columns helps the SVD, but would change which solution has the least norm.
rank = int(np.linalg.matrix_rank(x))
scale = np.linalg.norm(x, axis=0) if rank == x.shape[1] else np.ones(x.shape[1])
u, s, vt = np.linalg.svd(x / scale, full_matrices=False)
inverse = vt[:rank].T / s[:rank] / scale[:, None]
estimates = inverse @ (u[:, :rank].T @ y)
squares, freedom = np.sum((y - x @ estimates) ** 2), len(y) - rank
errors = np.sqrt(squares / freedom) * np.linalg.norm(inverse, axis=1)
json.dump({
    "terms": list(design.columns), "estimates": estimates.tolist(), "errors": errors.tolist(),
    "sensitivities": (np.linalg.norm(inverse, axis=1) * np.linalg.norm(y)).tolist(),
    "p": np.nan_to_num(2 * stats.t.sf(np.abs(estimates / errors), freedom)).tolist(),
    "rank": rank, "condition": s[0] / s[rank - 1], "observations": len(y), "dropped": len(table) - len(y),
    "rSquared": 1 - squares / np.sum((y - y.mean()) ** 2), "residualStandardError": np.sqrt(squares / freedom),
}, sys.stdout)
