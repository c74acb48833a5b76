"""A coordinator and two nodes as processes on this machine, against threads in one process."""

import contextlib
import json
import socket
import subprocess
import time
import urllib.request

import numpy as np
import scipy.sparse

from .. import problems, solvers
from ..bench import PLUMB, CommandFailed, environment
from ..results import against, at_most, best_row, case, relative_error

NODES = 2
JOIN_SECONDS = 60


def nodes(bench):
    problem = problems.dense(bench, *bench.size((200_000, 1000), (4000, 300)))
    label = f"Dense {problem.n:,}×{problem.m}"
    threads = solvers.plumb(bench, problem, "--threads", NODES, name=f"{label}, two threads")
    with running_cluster(bench) as url:
        processes = solvers.plumb(bench, problem, "--cluster", url, name=f"{label}, two nodes")
        n, m = bench.size((100_000, 1000), (10_000, 200))
        short, long = (project(bench, url, problems.banded(bench, length, m)) for length in (n, 10 * n))
    for row in (threads, processes):
        del row["memory"], row["wall"]
    against(processes, threads)
    note = (
        "Each node is a process with one thread, on loopback. The control is two threads in one process, timed anew for this ratio. "
        "Times leave out loading the matrix. A projection is unrefined, on a matrix "
        "that the cluster already holds, and its bytes are all those between the coordinator and the nodes except the vector's slices."
    )
    return case("Two nodes", note, [threads, processes, short, long], [
        at_most(f"{label}: time on two nodes over two threads", processes["seconds"] / threads["seconds"], 1.25),
        at_most("A projection's traffic, for ten times the long side", long["traffic"] / short["traffic"], 1),
    ])


def project(bench, url, problem):
    """Takes the columns of X out of y, which leaves the known residual."""
    y = np.load(problem.rhs)
    residual = y - scipy.sparse.load_npz(problem.matrix) @ problem.solution
    bench.run(PLUMB, "load", "banded", problem.matrix, "--cluster", url, "--quiet")

    def once():
        before = bytes_beside_vectors(url)
        arguments = ["project", "@banded", problem.rhs, "--transpose", "--refine", "0", "--cluster", url]
        run = solvers.run_plumb(bench, arguments, lambda projection: relative_error(projection, residual))
        return {"seconds": run["seconds"], "error": run["error"], "traffic": bytes_beside_vectors(url) - before}

    once()
    return best_row(f"Projection, {problem.m}×{problem.n:,}", problem.stable_error, (once() for _ in range(bench.repeats)))


def bytes_beside_vectors(url):
    return sum(count for name, count in state(url)["traffic"].items() if name.endswith("Bytes") and name != "vectorBytes")


def state(url):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{url}/v1/cluster", timeout=10) as reply:
        return json.load(reply)


def free_addresses(count):
    with contextlib.ExitStack() as stack:
        return [f"127.0.0.1:{stack.enter_context(socket.create_server(('127.0.0.1', 0))).getsockname()[1]}" for _ in range(count)]


@contextlib.contextmanager
def running_cluster(bench):
    http, listen = free_addresses(2)
    commands = [["coordinator", "--http", http, "--listen", listen]] + [["node", "--join", listen, "--threads", "1"]] * NODES
    with open(bench.scratch / "cluster.log", "w", encoding="utf-8") as log, contextlib.ExitStack() as stack:
        for command in commands:
            stack.callback(stop, subprocess.Popen([PLUMB, *command], env=environment(), stdout=log, stderr=log))
        wait_for_nodes(f"http://{http}", log.name)
        yield f"http://{http}"


def wait_for_nodes(url, log):
    deadline = time.monotonic() + JOIN_SECONDS
    while time.monotonic() < deadline:
        with contextlib.suppress(OSError):
            if sum(node["status"] == "up" for node in state(url)["nodes"]) == NODES:
                return
        time.sleep(0.2)
    raise CommandFailed(f"the nodes did not join in {JOIN_SECONDS} s; see {log}")


def stop(process):
    process.terminate()
    try:
        process.wait(10)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()
