"""read.py MATRIX H Y: times reading a text file. The check is that y − X·h is orthogonal to the columns that were read."""

import json
import sys
import time

import numpy as np
import pandas
import scipy.io


def main(matrix, solution, rhs):
    start = time.perf_counter()
    x = pandas.read_csv(matrix, header=None) if matrix.endswith(".csv") else scipy.io.mmread(matrix)
    seconds = time.perf_counter() - start
    x = x.to_numpy() if matrix.endswith(".csv") else x
    y = np.load(rhs)
    error = np.linalg.norm(x.T @ (y - x @ np.load(solution))) / np.linalg.norm(x.T @ y)
    print(json.dumps({"seconds": seconds, "error": error}))


main(*sys.argv[1:])
