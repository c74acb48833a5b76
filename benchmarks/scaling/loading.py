#!/usr/bin/python3
"""Loading 800 MB with --workers 2, beside sending as much through a bare loopback socket."""

import argparse
import json
import mmap
import multiprocessing
import os
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests" / "drills"))
from rig import KnownFit  # noqa: E402

BUFFER_BYTES = 1 << 20


def send(port: int, path: Path) -> None:
    data = path.read_bytes()
    with socket.create_connection(("127.0.0.1", port)) as connection:
        connection.sendall(data)


def socket_seconds(path: Path, keeps: bool) -> float:
    """From one process's memory to another. That reuses a small buffer, or keeps the data as a node must."""
    size = path.stat().st_size
    memory = mmap.mmap(-1, size if keeps else BUFFER_BYTES, flags=mmap.MAP_PRIVATE)
    memory.madvise(mmap.MADV_HUGEPAGE)
    buffer = memoryview(memory)
    with socket.create_server(("127.0.0.1", 0)) as server:
        sender = multiprocessing.get_context("fork").Process(target=send, args=(server.getsockname()[1], path))
        sender.start()
        with server.accept()[0] as connection:
            start, received = time.perf_counter(), 0
            while received < size:
                received += connection.recv_into(buffer[received if keeps else 0:])
            seconds = time.perf_counter() - start
        sender.join()
    return seconds


def load_seconds(plumb: str, matrix: Path, vector: Path) -> float:
    """The report's time for loading, which includes the start of the cluster."""
    report = matrix.with_name("report.json")
    outputs = ["-o", str(matrix.with_name("h.npy")), "--report", str(report)]
    subprocess.run([plumb, "lstsq", str(matrix), str(vector), "--workers", "2", "--quiet", *outputs], check=True)
    return float(json.loads(report.read_text())["seconds"]["load"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plumb", help="the executable")
    parser.add_argument("--repeats", type=int, default=7)
    settings = parser.parse_args()
    os.environ.pop("PLUMB_CLUSTER", None)
    with tempfile.TemporaryDirectory(prefix="plumb-loading-") as folder:
        large, tiny = KnownFit(folder, 1_000_000, 100), KnownFit(folder, 1000, 10)
        runs = []
        for _ in range(settings.repeats):
            sockets = [socket_seconds(large.x, keeps) for keeps in (False, True)]
            runs.append([*sockets, *(load_seconds(settings.plumb, fit.x, fit.y) for fit in (large, tiny))])
    print("| | bare socket | socket into new memory | loading | of which the cluster's start | over the bare socket |")
    print("| --- " * 6 + "|")
    columns = list(zip(*runs))
    best, medians = [min(column) for column in columns], [statistics.median(column) for column in columns]
    for name, seconds in (("best", best), ("median", medians)):
        cells = [name, *(f"{value:.2f} s" for value in seconds), f"{seconds[2] / seconds[0]:.1f}"]
        print("| " + " | ".join(cells) + " |")


main()
