"""Least-squares problems with a known exact answer, generated once and kept.

Each tall matrix X holds every row twice (or an even number of times), and y = X·h + r, where r has opposite values on
twin rows. So Xᵀr = 0, the solution is h and the residual is r. No step of this rounds.
"""

import json
import shutil
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy.sparse as sparse

from .results import EPSILON

# Subtracting twice its neighbour from each of this many columns gives a condition number near 10⁶.
CHAIN = 18

# With this many it is near 10¹⁰.
LONG_CHAIN = 31
# The nearest to 10⁶ at which the paper's diagonal, 6 + 16/(κ − 1), is a short binary fraction.
PAPER_CONDITION = 2**20 + 1

# Turns small integers into numbers of 16 or 17 decimal digits, still without rounding.
LONG_DIGITS = 1048573 / 2**30


@dataclass
class Problem:
    folder: Path
    file: str
    n: int
    m: int
    entries: int
    bytes: int
    condition: float
    residual: float

    @property
    def matrix(self):
        return self.folder / self.file

    @property
    def rhs(self):
        return self.folder / "y.npy"

    @property
    def solution(self):
        return np.load(self.folder / "h.npy")

    @property
    def stable_error(self):
        """What a backward stable solver may lose: ε·κ, and ε·κ² times the relative residual."""
        return 10 * EPSILON * self.condition * (1 + self.condition * self.residual)


def cached(bench, name, make):
    """make(folder) writes the files and returns facts about them. The facts are written last, and mark a whole folder."""
    folder = bench.inputs / name
    facts = folder / "facts.json"
    if not facts.exists():
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        facts.write_text(json.dumps(make(folder)))
    return folder, json.loads(facts.read_text())


def dense(bench, n, m, text=False, chain=CHAIN, link=2):
    def make(folder):
        random = np.random.default_rng(1)
        half = random.integers(-1000, 1001, (n // 2, m), dtype=np.int16)
        # Chains of every length up to the longest spread the small singular values.
        links = np.concatenate([[link] * length + [0] for length in range(chain, 0, -1)])[: m - 1]
        half[:, 1 : len(links) + 1] -= half[:, : len(links)] * links.astype(np.int16)
        return save_twins(folder, half, random, "X.csv" if text else "X.npy")

    return problem(bench, f"dense-{n}x{m}-{link}to{chain}{'-text' if text else ''}", make)


def scattered(bench, n, m, text=False):
    def make(folder):
        random = np.random.default_rng(2)
        count = n // 2 * 10
        values = random.integers(1, 1001, count) * random.choice([-1, 1], count)
        half = sparse.csr_matrix((values, (np.arange(count) // 10, random.integers(0, m, count))), (n // 2, m))
        mixing = sparse.identity(m, dtype=int) - sparse.diags([2 * (np.arange(m - 1) < CHAIN)], [1], dtype=int)
        return save_twins(folder, half @ mixing, random, "X.mtx" if text else "X.npz")

    return problem(bench, f"sparse-{n}x{m}{'-text' if text else ''}", make)


def banded(bench, n, m):
    """The transpose of the paper's matrix: n/m copies of a circulant band, with rows and columns shuffled."""

    def make(folder):
        random = np.random.default_rng(3)
        band = {-2: 1, -1: -4, 0: 6 + 16 / (PAPER_CONDITION - 1), 1: -4, 2: 1}
        circulant = sum(value * np.roll(np.identity(m), shift, axis=1) for shift, value in band.items())
        half = sparse.vstack([sparse.csr_matrix(circulant[:, random.permutation(m)])] * (n // m // 2), format="csr")
        return save_twins(folder, half, random, "X.npz", noise=1000)

    return problem(bench, f"banded-{n}x{m}", make)


def problem(bench, name, make):
    folder, facts = cached(bench, name, make)
    return Problem(folder, **facts)


def save_twins(folder, half, random, file, noise=100_000):
    pairs, m = half.shape
    order = random.permutation(2 * pairs)
    x = half[order % pairs].astype(float)
    h = random.integers(1, 101, m) * random.choice([-1.0, 1.0], m)
    w = random.integers(-noise, noise + 1, pairs).astype(float)
    r = np.concatenate([w, -w])[order]
    if file.endswith((".csv", ".mtx")):
        x, r = x * LONG_DIGITS, r * LONG_DIGITS
    np.save(folder / "h.npy", h)
    np.save(folder / "y.npy", x @ h + r)
    save_matrix(folder / file, x)

    if sparse.issparse(x):
        smallest, largest = np.sqrt(np.linalg.eigvalsh((x.T @ x).toarray())[[0, -1]])
    else:
        smallest, largest = np.sqrt(2) * np.linalg.svd(np.linalg.qr(half.astype(float), mode="r"), compute_uv=False)[[-1, 0]]
    entries, size = (x.nnz, x.data.nbytes + x.indices.nbytes + x.indptr.nbytes) if sparse.issparse(x) else (x.size, x.nbytes)
    residual = np.linalg.norm(r) / largest / np.linalg.norm(h)
    return {"file": file, "n": 2 * pairs, "m": m, "entries": entries, "bytes": size, "condition": largest / smallest, "residual": residual}


def save_matrix(path, x):
    if path.suffix == ".npy":
        np.save(path, x)
    elif path.suffix == ".npz":
        sparse.save_npz(path, x, compressed=False)
    else:
        with open(path, "w", encoding="ascii") as file:
            file.writelines(csv_lines(x) if path.suffix == ".csv" else market_lines(x))


class Digits(dict):
    """Few values occur, so each is formatted once."""

    def __missing__(self, value):
        self[value] = repr(value)
        return self[value]


def csv_lines(x):
    digits = Digits()
    return (",".join([digits[value] for value in row.tolist()]) + "\n" for row in x)


def market_lines(x):
    digits, entries = Digits(), x.tocoo()
    yield f"%%MatrixMarket matrix coordinate real general\n{x.shape[0]} {x.shape[1]} {x.nnz}\n"
    for start in range(0, x.nnz, 100_000):
        piece = (part[start : start + 100_000].tolist() for part in (entries.row, entries.col, entries.data))
        yield "".join([f"{i + 1} {j + 1} {digits[value]}\n" for i, j, value in zip(*piece)])
