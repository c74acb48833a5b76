#!/usr/bin/python3
"""Times `plumb regress` on a table with 20 numeric columns and one of 2000 levels, and on a tenth of its rows.

Usage: regress.py PLUMB [ROWS]. The table has known coefficients, and each estimate is checked against them.
"""
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

NUMERIC, LEVELS, CHUNK = 20, 2000, 100_000


def write_table(path, rows):
    rng = np.random.default_rng(1)
    slopes, effects = rng.standard_normal(NUMERIC), np.append(0, rng.standard_normal(LEVELS - 1))
    line = "%.4f," * NUMERIC + "g%04d,%.6f\n"
    with open(path, "w") as table:
        print(*(f"x{j}" for j in range(NUMERIC)), "group", "y", sep=",", file=table)
        for start in range(0, rows, CHUNK):
            count = min(CHUNK, rows - start)
            x, group = rng.standard_normal((count, NUMERIC)).round(4), rng.integers(LEVELS, size=count)
            if start == 0:
                group[:LEVELS] = np.arange(LEVELS)  # every level occurs, however few the rows
            y = 3 + x @ slopes + effects[group] + rng.standard_normal(count)
            table.writelines(line % tuple(row) for row in np.column_stack([x, group, y]).tolist())
    return np.concatenate([[3], slopes, effects[1:]])


def measure(plumb, folder, rows):
    table, fit, report, memory = (folder / name for name in ("table.csv", "fit.csv", "report.json", "memory.txt"))
    truth = write_table(table, rows)
    start = time.monotonic()
    subprocess.run(["/usr/bin/time", "-f", "%M", "-o", memory, plumb, "regress", table, "--target", "y", "-o", fit, "--report", report, "--quiet"], check=True)
    seconds = time.monotonic() - start
    coefficients, phases = pd.read_csv(fit), json.loads(report.read_text())["seconds"]
    worst = np.abs((coefficients.estimate - truth) / coefficients.std_error).max()
    assert worst < 6, f"an estimate is {worst:.1f} standard errors from the truth"
    print(f"| {rows:,} | {table.stat().st_size / 1e6:.0f} MB | {phases['load']:.1f} s | {phases['factor'] + phases['apply']:.1f} s "
          f"| {seconds:.1f} s | {int(memory.read_text()) * 1024 / 1e6:.0f} MB |", flush=True)


def main():
    rows = int(float(sys.argv[2])) if len(sys.argv) > 2 else 2_000_000
    print("| rows | CSV file | load | solve | whole command | peak memory |\n| --- | --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        for count in (rows // 10, rows):
            measure(sys.argv[1], Path(folder), count)


main()
