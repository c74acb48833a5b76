"""A cluster of real plumb processes, and problems with an exact answer, for the drills and the scaling benchmark."""

import json
import os
import socket
import ssl
import subprocess
import time
import urllib.request
from pathlib import Path

import numpy as np

PATIENCE_SECONDS = 600


def check(condition, what):
    if not condition:
        raise SystemExit(f"FAILED: {what}")


def wait_until(condition, what, interval=0.05):
    start = time.monotonic()
    while not condition():
        check(time.monotonic() - start < PATIENCE_SECONDS, f"gave up waiting for {what}")
        time.sleep(interval)
    return time.monotonic() - start


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def peak_mib(process):
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) / 1024


def cpu_seconds(process):
    fields = Path(f"/proc/{process.pid}/stat").read_text().rsplit(")", 1)[1].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


class KnownFit:
    """X = [B; B] and y = X·h + [w; −w] in integers, so the solution is exactly h and the residual [w; −w]."""

    def __init__(self, folder, rows, columns):
        random, half = np.random.default_rng(1), rows // 2
        self.x, self.y = Path(folder, f"x{rows}x{columns}.npy"), Path(folder, f"y{rows}x{columns}.npy")
        self.h = random.integers(1, 9, columns).astype(float)
        w = random.integers(-100, 100, half).astype(float)
        self.residual = np.concatenate([w, -w])
        x = np.lib.format.open_memmap(self.x, "w+", float, (2 * half, columns))
        for first in range(0, half, 50_000):
            last = min(half, first + 50_000)
            x[first:last] = x[half + first : half + last] = random.integers(-9, 10, (last - first, columns))
        np.save(self.y, x @ self.h + self.residual)
        self.mib = x.nbytes / 2**20

    def verify(self, folder):
        """Checks h.npy and r.npy, removes them, and returns their bits."""
        h, r = np.load(Path(folder, "h.npy")), np.load(Path(folder, "r.npy"))
        error = max(abs(h - self.h).max() / abs(self.h).max(), abs(r - self.residual).max() / abs(self.residual).max())
        check(error <= 1e-14, f"the answer is wrong by {error:.1e}")
        for name in ("h.npy", "r.npy"):
            Path(folder, name).unlink()
        return h.tobytes() + r.tobytes()


class Cluster:
    """Ends every process that it started, and no other."""

    def __init__(self, plumb, folder, *coordinator_options, host="127.0.0.1"):
        self.plumb, self.folder = plumb, Path(folder)
        self.http, self.listen = f"127.0.0.1:{free_port()}", f"{host}:{free_port()}"
        authority = str(self.folder / coordinator_options[coordinator_options.index("--tls") + 1] / "ca.crt") if "--tls" in coordinator_options else None
        self.url = f"{'https' if authority else 'http'}://{self.http}"
        self.opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPSHandler(context=ssl.create_default_context(cafile=authority)))
        self.environment = {name: value for name, value in os.environ.items() if name != "PLUMB_TOKEN"} | {"PLUMB_CLUSTER": self.url} | ({"PLUMB_CA": authority} if authority else {})
        self.options, self.processes, self.coordinator = coordinator_options, [], None

    def __enter__(self):
        self.start_coordinator()
        return self

    def __exit__(self, kind, *_):
        for process in self.processes:
            process.kill()
            process.wait()
            if kind is not None:
                print(f"--- {' '.join(process.args)}\n{self.log(process)[-1500:]}")

    def start(self, *arguments, wrapper=()):
        log = self.folder / f"{self.listen.split(':')[1]}-{len(self.processes)}.log"
        with open(log, "w") as stream:
            process = subprocess.Popen([*wrapper, self.plumb, *map(str, arguments)], stdout=stream, stderr=stream, env=self.environment, cwd=self.folder)
        process.log = log
        self.processes.append(process)
        return process

    def log(self, process):
        return process.log.read_text()

    def run(self, *arguments):
        process = self.start(*arguments)
        check(process.wait(PATIENCE_SECONDS) == 0, f"plumb {arguments[0]}: {self.log(process)}")

    def start_coordinator(self):
        self.coordinator = self.start("coordinator", "--http", self.http, "--listen", self.listen, "--state-dir", f"state-{self.listen.split(':')[1]}", *self.options)

    def start_node(self, *options, wrapper=(), state="nodes", threads=1):
        return self.start("node", "--join", self.listen, "--threads", threads, "--state-dir", state, *options, wrapper=wrapper)

    def start_fit(self, fit, *options, matrix=None):
        return self.start("lstsq", matrix or fit.x, fit.y, "-o", "h.npy", "--residual", "r.npy", "--quiet", *options)

    def finish_fit(self, fit, client):
        check(client.wait(PATIENCE_SECONDS) == 0, f"the job failed: {self.log(client)}")
        return fit.verify(self.folder)

    def solve(self, fit, *options, matrix=None):
        return self.finish_fit(fit, self.start_fit(fit, *options, matrix=matrix))

    def get(self, route):
        with self.opener.open(f"{self.url}{route}") as response:
            return json.load(response)

    def traffic(self):
        return self.get("/v1/cluster")["traffic"]

    def nodes(self):
        try:
            return self.get("/v1/cluster")["nodes"]
        except OSError:
            return []

    def wait_for_nodes(self, count):
        return wait_until(lambda: [node["status"] for node in self.nodes()] == ["up"] * count, f"{count} nodes")

    def catch_phase(self, client, phase):
        """Whether the client's job was seen in that phase before it ended."""
        while client.poll() is None:
            if any(job["state"] == "running" and job.get("phase") == phase for job in self.get("/v1/jobs")["jobs"]):
                return True
            time.sleep(0.002)
        return False
