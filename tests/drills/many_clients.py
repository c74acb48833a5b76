"""Many clients project at once on one named matrix. Checks every answer, and reports throughput, latency and memory.

Usage: many_clients.py [--plumb COMMAND] [--clients 32] [--projections 10000] [--rows 100] [--columns 10000]
It starts a coordinator and two nodes on loopback; with --cluster it uses a running one, and leaves out the memory.
"""
import argparse
import concurrent.futures
import contextlib
import http.client
import io
import json
import socket
import subprocess
import sys
import tempfile
import time
import urllib.parse
from pathlib import Path

import numpy as np

ROUTE = "/v1/matrices/many-clients"
STAGES = 10
POOL = 64
ALLOWED_GROWTH = 1.2


def call(connection, method, route, array=None):
    body = io.BytesIO()
    if array is not None:
        np.save(body, array)
    connection.request(method, route, body.getvalue(), {"Accept": "application/x-npy"})
    response = connection.getresponse()
    answer = response.read()
    if response.status >= 300:
        raise RuntimeError(f"{method} {route}: {response.status} {answer.decode()}")
    return answer


def connect(address):
    return contextlib.closing(http.client.HTTPConnection(address, timeout=120))


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"127.0.0.1:{probe.getsockname()[1]}"


def start_cluster(plumb, cleanup):
    folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
    address, join = free_address(), free_address()
    node = ["node", "--join", join, "--threads", "1"]
    processes = {}
    for name, arguments in {"coordinator": ["coordinator", "--http", address, "--listen", join], "node 1": node, "node 2": node}.items():
        processes[name] = cleanup.enter_context(subprocess.Popen([plumb, *arguments, "--state-dir", folder / name], stderr=subprocess.DEVNULL))
        cleanup.callback(processes[name].kill)
    for _ in range(600):
        with contextlib.suppress(OSError), connect(address) as connection:
            if len(json.loads(call(connection, "GET", "/v1/cluster"))["nodes"]) == 2:
                return address, processes
        time.sleep(0.2)
    sys.exit("the cluster did not form")


def resident_megabytes(process):
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(process.pid)])) / 1024


def drill(options, address, processes):
    random = np.random.default_rng(0)
    A, vectors = random.standard_normal((options.rows, options.columns)), random.standard_normal((POOL, options.columns))
    basis = np.linalg.qr(A.T)[0]
    projections = vectors - vectors @ basis @ basis.T
    tolerance = 100 * np.finfo(float).eps * np.linalg.cond(A)

    def client(numbers):
        """Each request is another mix of two vectors, so an answer that went to the wrong client shows."""
        outcomes = []
        with connect(address) as connection:
            for k in numbers:
                i, j, weight = k % POOL, (k + 1) % POOL, k / options.projections
                b, expected = vectors[i] + weight * vectors[j], projections[i] + weight * projections[j]
                start = time.perf_counter()
                answer = call(connection, "POST", f"{ROUTE}/project", b)
                seconds = time.perf_counter() - start
                outcomes.append((seconds, np.linalg.norm(np.load(io.BytesIO(answer)) - expected) / np.linalg.norm(b)))
        return outcomes

    with connect(address) as connection:
        call(connection, "PUT", ROUTE, A)
    outcomes, memory, start = [], {name: [] for name in processes}, time.perf_counter()
    with concurrent.futures.ThreadPoolExecutor(options.clients) as pool:
        for stage in np.array_split(np.arange(options.projections), STAGES if processes else 1):
            for part in pool.map(client, np.array_split(stage, options.clients)):
                outcomes += part
            for name, process in processes.items():
                memory[name].append(resident_megabytes(process))
    elapsed = time.perf_counter() - start
    with connect(address) as connection:
        call(connection, "DELETE", ROUTE)

    seconds, errors = np.array(outcomes).T
    right = np.count_nonzero(errors <= tolerance)
    print(f"right: {right} of {options.projections}; the largest error is {errors.max():.1e}")
    print(f"{options.clients} clients on {options.rows}x{options.columns}: {len(seconds) / elapsed:.0f} projections a second, "
          f"median {1000 * np.median(seconds):.0f} ms, p99 {1000 * np.percentile(seconds, 99):.0f} ms")
    is_flat = True
    for name, sizes in memory.items():
        is_flat &= max(sizes[STAGES // 2:]) <= ALLOWED_GROWTH * max(sizes[:STAGES // 2])
        print(f"{name}, MiB after each tenth:", *(f"{size:.0f}" for size in sizes))
    return None if right == options.projections and is_flat else "an answer is wrong, or memory grows"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plumb", default="plumb")
    parser.add_argument("--cluster", metavar="URL")
    for name, default in {"clients": 32, "projections": 10_000, "rows": 100, "columns": 10_000}.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    options = parser.parse_args()
    with contextlib.ExitStack() as cleanup:
        return drill(options, *((urllib.parse.urlsplit(options.cluster).netloc, {}) if options.cluster else start_cluster(options.plumb, cleanup)))


sys.exit(main())
