#!/usr/bin/python3
"""Prints the estimate of a job's memory beside the peak (VmHWM) of each kind of process. Linux only.

The report's memoryBytes is what the job adds to the process that factors, and a node's peakBytes is the same for it.
So the estimate here is that, plus the peak of the same process on a tiny matrix, plus the matrix's file where the
process reads it. docs/memory.md has the results.
"""
import argparse
import json
import os
import socket
import subprocess
import tempfile
import time
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

MIB = 1 << 20
TINY = 40
COLUMNS_PER_ROW = {"sparse": 20, "dense": 3}
START_SECONDS = 60

# A member gives memory back within a few seconds of its death.
SETTLE_SECONDS = 5


@dataclass(frozen=True)
class Case:
    plumb: str
    folder: Path
    matrix: Path
    tiny: Path
    flags: list[str]


@dataclass(frozen=True)
class Reading:
    """In bytes. `after` is what stays resident once the job's matrix is dropped."""
    before: int
    job: int
    peak: int
    after: int | None = None

    def cells(self) -> list[str]:
        estimate = self.before + self.job
        sizes = [f"{size / MIB:.0f}" for size in (self.before, self.job, estimate, self.peak)]
        return [*sizes, f"{estimate / self.peak - 1:+.0%}", "" if self.after is None else f"{self.after / MIB:.0f}"]


@dataclass(frozen=True)
class Cluster:
    """With the process ids of the coordinator and of the first node, and that node's address."""

    url: str
    coordinator: int
    node: int
    address: str


def write_matrix(plumb: str, folder: Path, kind: str, m: int) -> Path:
    n = COLUMNS_PER_ROW[kind] * m
    if kind == "sparse":
        path = folder / f"{m}.npz"
        sizes = ["--rows", str(m), "--columns", str(n), "--condition", "1e4"]
        subprocess.run([plumb, "generate", "paper", *sizes, "-o", path], check=True, capture_output=True)
        return path
    path = folder / f"{m}.npy"
    np.save(path, np.random.default_rng(1).standard_normal((n, m)).T)
    return path


def status_bytes(pid: int, name: str) -> int:
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) << 10 for line in lines if line.startswith(name + ":"))


def run_job(case: Case, arguments: list[str]) -> tuple[int, int]:
    """The job's estimate, and the command's own peak."""
    report, peak = case.folder / "report.json", case.folder / "peak.txt"

    # GNU time reads the same counter as VmHWM. A child of this process would start with this one's peak.
    timed = ["/usr/bin/time", "-f", "%M", "-o", str(peak)]
    subprocess.run([*timed, case.plumb, *arguments, *case.flags, "--report", str(report), "--quiet"], check=True)
    return int(json.loads(report.read_text())["memoryBytes"]), int(peak.read_text()) << 10


def free_address() -> str:
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return f"127.0.0.1:{listener.getsockname()[1]}"


@contextmanager
def running(command: list[str]) -> Iterator[int]:
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            yield process.pid
        finally:
            process.kill()


def wait_for_nodes(url: str, count: int) -> None:
    deadline = time.monotonic() + START_SECONDS
    while time.monotonic() < deadline:
        try:
            with urllib.request.urlopen(f"{url}/v1/cluster") as answer:
                if sum(node["status"] == "up" for node in json.load(answer)["nodes"]) == count:
                    return
        except OSError:
            pass  # It is not listening yet.
        time.sleep(0.2)
    raise SystemExit("the cluster did not start")


@contextmanager
def cluster_for(case: Case, nodes: int = 2) -> Iterator[Cluster]:
    """New processes, so that no peak is an earlier job's."""
    http, listen = free_address(), free_address()
    with ExitStack() as stack:
        def start(*arguments: str) -> int:
            state = stack.enter_context(tempfile.TemporaryDirectory())
            folders = ["--state-dir", state, "--data-root", str(case.folder)]
            return stack.enter_context(running([case.plumb, *arguments, *folders]))

        coordinator = start("coordinator", "--http", http, "--listen", listen)
        addresses = [free_address() for _ in range(nodes)]
        members = [start("node", "--join", listen, "--listen", address, "--threads", "1") for address in addresses]
        wait_for_nodes(f"http://{http}", nodes)
        yield Cluster(f"http://{http}", coordinator, members[0], addresses[0])


def on_threads(case: Case) -> dict[str, Reading]:
    output = ["-o", str(case.folder / "A.factor")]
    _, idle = run_job(case, ["factor", str(case.tiny), *output])
    job, peak = run_job(case, ["factor", str(case.matrix), *output])
    return {"local": Reading(idle + case.matrix.stat().st_size, job, peak)}


def counted_peak(cluster: Cluster) -> int:
    """The most that the first node has counted for pieces and work. It tells the coordinator twice a second."""
    with urllib.request.urlopen(f"{cluster.url}/v1/cluster") as answer:
        return next(int(node["peakBytes"]) for node in json.load(answer)["nodes"] if node["address"] == cluster.address)


def on_cluster(case: Case) -> dict[str, Reading]:
    """A reading for each process that is measured. The nodes read the matrix from the shared folder."""
    with cluster_for(case) as cluster:
        there = ["--cluster", cluster.url]
        run_job(case, ["load", "tiny", f"data:{case.tiny.name}", *there])
        processes = {"coordinator": cluster.coordinator, "node": cluster.node}
        idle = {name: status_bytes(pid, "VmHWM") for name, pid in processes.items()}
        job, _ = run_job(case, ["load", "A", f"data:{case.matrix.name}", *there])
        subprocess.run([case.plumb, "drop", "A", *there], check=True, capture_output=True)
        time.sleep(SETTLE_SECONDS)
        counted = {"coordinator": job, "node": counted_peak(cluster)}
        return {
            name: Reading(idle[name], counted[name], status_bytes(pid, "VmHWM"), after=status_bytes(pid, "VmRSS"))
            for name, pid in processes.items()
        }


PLACES: dict[str, Callable[[Case], dict[str, Reading]]] = {"local": on_threads, "cluster": on_cluster}


def print_row(cells: list[str]) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plumb", help="a published plumb")
    parser.add_argument("sizes", nargs="*", type=int, default=[1000, 2000, 3000, 6000, 10_000], help="short sides m")
    parser.add_argument("--kinds", nargs="+", choices=list(COLUMNS_PER_ROW), default=list(COLUMNS_PER_ROW))
    parser.add_argument("--places", nargs="+", choices=list(PLACES), default=list(PLACES))
    parser.add_argument("--flags", default="", help="more for each job, as in --flags='--sketch gaussian'")
    asked = parser.parse_args()
    os.environ.pop("PLUMB_CLUSTER", None)

    headings = ["matrix", "process", "before, MiB", "job", "estimate", "peak", "error", "after drop"]
    print_row(headings)
    print_row(["---"] * len(headings))
    for kind in asked.kinds:
        for m in asked.sizes:
            with tempfile.TemporaryDirectory() as name:
                folder = Path(name)
                matrix, tiny = (write_matrix(asked.plumb, folder, kind, rows) for rows in (m, TINY))
                case = Case(asked.plumb, folder, matrix, tiny, asked.flags.split())
                for place in asked.places:
                    for process, reading in PLACES[place](case).items():
                        print_row([f"{kind} {m}×{COLUMNS_PER_ROW[kind] * m}", process, *reading.cells()])


if __name__ == "__main__":
    main()
