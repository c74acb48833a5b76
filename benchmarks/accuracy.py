"""Measures the error against the condition number, runs the paper's tables, and writes both into docs/accuracy.md.

Usage: /usr/bin/python3 benchmarks/accuracy.py PLUMB [TABLE.tsv], with a published plumb. TABLE.tsv is the kept output of
`plumb bench paper`; without it that runs too, which takes several minutes.
"""

import csv
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from scipy import linalg

DOCS = Path(__file__).resolve().parent.parent / "docs"
ROWS, COLUMNS = 20_000, 30
FLOOR = 1e-17


def exact_problem(condition, random):
    """X = [B; B], r = [w; -w] and y = X·h + r in whole numbers, so that h and r are the exact answer."""
    triangle = np.identity(COLUMNS)
    while np.linalg.cond(triangle) < condition:
        j = random.integers(1, COLUMNS)
        triangle[random.integers(max(0, j - 2), j), j] += 1
    half = random.integers(-9, 10, (ROWS // 2, COLUMNS)) @ triangle
    h = random.integers(-99, 100, COLUMNS).astype(float)
    size = int(np.abs(half @ h).mean())
    w = random.integers(-size, size + 1, ROWS // 2)
    order = random.permutation(ROWS)
    x, r = np.vstack([half, half])[order], np.concatenate([w, -w])[order]
    return x, x @ h + r, h, r


def plumb(program, x, y, *options):
    with tempfile.TemporaryDirectory() as name:
        files = [Path(name, file) for file in ("X.npy", "y.npy", "h.npy", "r.npy", "report.json")]
        np.save(files[0], x)
        np.save(files[1], y)
        subprocess.run([program, "lstsq", *files[:2], "-o", files[2], "--residual", files[3], "--report", files[4], "--quiet", *options], check=True, capture_output=True)
        if json.loads(files[4].read_text())["rank"] < COLUMNS:
            sys.exit("plumb dropped rank")
        return np.load(files[2]), np.load(files[3])


def lapack(x, y):
    q, r = linalg.qr(x, mode="economic")
    return linalg.solve_triangular(r, q.T @ y), y - q @ (q.T @ y)


def normal_equations(x, y):
    h = np.linalg.solve(x.T @ x, x.T @ y)
    return h, y - x @ h


def measure(program):
    solvers = {
        "Normal equations": normal_equations,
        "LAPACK QR": lapack,
        "Plumb, --refine 0": lambda x, y: plumb(program, x, y, "--refine", "0"),
        "Plumb": lambda x, y: plumb(program, x, y),
    }
    random, conditions, errors = np.random.default_rng(1), [], {name: [] for name in solvers}
    for exponent in range(1, 14):
        x, y, *truth = exact_problem(10.0**exponent, random)
        conditions.append(np.linalg.cond(x))
        for name, solve in solvers.items():
            errors[name].append([np.linalg.norm(found - known) / np.linalg.norm(known) for found, known in zip(solve(x, y), truth)])
    return conditions, {name: np.array(values) for name, values in errors.items()}


def plot(conditions, errors):
    figure, axes = plt.subplots(1, 2, figsize=(10, 4), sharey=True, layout="constrained")
    for which, (axis, title) in enumerate(zip(axes, ("Solution h", "Projection (the residual r)"))):
        for (name, values), colour, marker in zip(errors.items(), ("#d55e00", "#777777", "#56b4e9", "#0072b2"), "s^vo"):
            axis.loglog(conditions, np.maximum(values[:, which], FLOOR), marker=marker, color=colour, label=name)
        axis.set(title=title, xlabel="condition number κ", ylim=(FLOOR / 5, 1e4))
        axis.grid(alpha=0.3)
    axes[0].set_ylabel("relative error")
    axes[1].legend()
    figure.savefig(DOCS / "accuracy.png", dpi=90)


def error_table(conditions, errors):
    rows = [[f"{conditions[i]:.0e}", *(f"{h:.0e} / {r:.0e}".replace("0e+00", "0") for h, r in (values[i] for values in errors.values()))] for i in range(1, 13, 2)]
    return table(["κ", *errors], rows)


def paper_table(text):
    pairs = {"δ/κ": "delta_over_kappa", "ε/κ": "epsilon_over_kappa", "normal δ/κ": "normal_delta_over_kappa", "normal ε/κ": "normal_epsilon_over_kappa",
             "factor, s": "factor_s", "project, s": "project_s"}
    plain = {"row": "row", "matrix": "matrix", "sketch": "sketch", "m": "m", "n": "n", "l": "l", "κ": "kappa", "within 3×": "within_3x"}
    rows = [[*(row[key] for key in plain.values()), *(f"{row[key]} ({row['paper_' + key]})" for key in pairs.values())]
            for row in csv.DictReader(text.splitlines(), delimiter="\t")]
    return table([*plain, *pairs], rows)


def table(header, rows):
    return "\n".join(f"| {' | '.join(cells)} |" for cells in [header, ["---"] * len(header), *rows])


def main(program, kept=None):
    conditions, errors = measure(program)
    plot(conditions, errors)
    paper = Path(kept).read_text() if kept else subprocess.run([program, "bench", "paper"], check=True, stdout=subprocess.PIPE, text=True).stdout
    page = (DOCS / "accuracy.md").read_text()
    for name, content in {"errors": error_table(conditions, errors), "paper": paper_table(paper)}.items():
        page = re.sub(f"(?s)(<!-- {name} -->\n).*?(<!-- end -->)", lambda match: f"{match[1]}{content}\n{match[2]}", page)
    (DOCS / "accuracy.md").write_text(page)


if __name__ == "__main__":
    main(*sys.argv[1:]) if 2 <= len(sys.argv) <= 3 else sys.exit(__doc__)
