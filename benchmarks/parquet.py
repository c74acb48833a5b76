"""Times the reading of Parquet by one or more builds: parquet.py FOLDER PLUMB [PLUMB ...]. It needs pyarrow.

The time is the whole command's, on a problem whose solving takes little of it. The files are kept in FOLDER.
"""
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

REPEATS = 7
RANDOM = np.random.default_rng(1)


def doubles(rows: int, columns: int) -> pa.Table:
    return pa.table({f"c{j}": RANDOM.standard_normal(rows) for j in range(columns)})


def mixed(rows: int) -> pa.Table:
    words = pa.array(["north", "south", "east", "west"]).take(RANDOM.integers(0, 4, rows))
    counts = pa.array(RANDOM.integers(0, 100, rows), mask=RANDOM.random(rows) < 0.1)
    return doubles(rows, 2).append_column("word", words).append_column("count", counts)


def write(folder: Path) -> None:
    (folder / "parts").mkdir(parents=True)
    tall = doubles(2_000_000, 10)
    pq.write_table(tall, folder / "snappy")
    pq.write_table(tall, folder / "zstd", compression="zstd", row_group_size=100_000)
    pq.write_table(doubles(20, 20_000), folder / "wide")
    pq.write_table(mixed(4_000_000), folder / "mixed")
    pq.write_table(mixed(4_000_000), folder / "mixed-plain", use_dictionary=False)
    pq.write_table(doubles(10, 3), folder / "tiny")
    for part in range(1000):
        pq.write_table(doubles(100, 10), folder / "parts" / f"part-{part}")


def seconds(command: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def main() -> None:
    folder, builds = Path(sys.argv[1]), sys.argv[2:]
    if not folder.exists():
        write(folder)
    matrix, table = ["factor", "-o", str(folder / "factor")], ["regress", "--target", "c0"]
    cases = {name: matrix for name in ["snappy", "zstd", "wide", "parts", "tiny"]}
    cases |= {name: table for name in ["mixed", "mixed-plain"]}
    for name, command in cases.items():
        runs = [[seconds([plumb, *command, str(folder / name)]) for plumb in builds] for _ in range(REPEATS)]
        print(f"{name:12}", *(f"{min(times):6.2f} s" for times in zip(*runs)), flush=True)


if __name__ == "__main__":
    main()
