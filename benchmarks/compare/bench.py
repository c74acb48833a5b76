"""Where things are kept, and how a program is built, run and measured."""

import hashlib
import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PEERS = Path(__file__).resolve().parent / "peers"
HOME = ROOT / "artifacts" / "benchmarks"
PLUMB = HOME / "bin" / "plumb" / "plumb"
DOTNET_SIDE = HOME / "bin" / "benchmarks" / "Plumb.Benchmarks"
HELLO = HOME / "bin" / "hello" / "Hello"
SPQR = HOME / "bin" / "spqr.so"

# Each of these would keep a solver from its best kernel or from some of the cores, or send Plumb elsewhere.
HANDICAPS = ("OPENBLAS_", "OMP_NUM_THREADS", "PLUMB_")


class CommandFailed(Exception):
    pass


@dataclass
class Finished:
    wall: float
    memory: int
    output: str

    def json(self):
        return json.loads(self.output)


def environment(**settings):
    return {name: value for name, value in os.environ.items() if not name.startswith(HANDICAPS)} | settings


def call(*command, **settings):
    words = [str(word) for word in command]
    try:
        done = subprocess.run(words, env=environment(**settings), capture_output=True, text=True, timeout=1800, check=False)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise CommandFailed(error) from error
    if done.returncode != 0:
        raise CommandFailed(f"{' '.join(words)} exited with {done.returncode}: {(done.stderr or done.stdout).strip()[-2000:]}")
    return done.stdout


class Bench:
    def __init__(self, small, reuse_peers):
        self.small = small
        self.reuse_peers = reuse_peers
        self.repeats = 1 if small else 3
        self.cores = len(os.sched_getaffinity(0))
        self.folder = HOME / ("small" if small else "full")
        self.inputs, self.scratch, self.results = (self.folder / name for name in ("inputs", "scratch", "results"))
        for folder in (self.inputs, self.scratch, self.results):
            folder.mkdir(parents=True, exist_ok=True)

    def size(self, full, small):
        return small if self.small else full

    def build(self):
        print("Building", flush=True)
        call("dotnet", "publish", ROOT / "src" / "Cli", "-c", "Release", "-o", PLUMB.parent)
        call("dotnet", "build", ROOT / "benchmarks", "-c", "Release", "-o", DOTNET_SIDE.parent)
        call("gcc", "-O2", "-shared", "-fPIC", "-I/usr/include/suitesparse", PEERS / "spqr.c", "-o", SPQR, "-lspqr", "-lcholmod")
        if not HELLO.exists():
            source = HOME / "hello"
            call("dotnet", "new", "console", "--name", "Hello", "-o", source, "--force", "--no-restore", "--no-update-check")
            call("dotnet", "publish", source, "-c", "Release", "-o", HELLO.parent)

    def run(self, *command, **settings):
        # A child forked from this process would report this process's peak memory; one forked from time(1) does not.
        peak = self.scratch / "peak"
        start = time.perf_counter()
        output = call("/usr/bin/time", "-f", "%M", "-o", peak, *command, **settings)
        return Finished(time.perf_counter() - start, int(peak.read_text()) * 1024, output)

    def run_peer(self, script, *arguments, **settings):
        return self.run(sys.executable, PEERS / script, *arguments, **settings)

    def peer_row(self, key, measure):
        """A peer's figures, measured now unless the last ones are to be reused."""
        name = "peer-" + hashlib.sha256(repr(key).encode()).hexdigest()[:16]
        row = self.kept(name) if self.reuse_peers else None
        if row is not None:
            return row | {"reused": True}
        row = measure()
        self.keep(name, row)
        return row

    def keep(self, name, result):
        (self.results / f"{name}.json").write_text(json.dumps(result, indent=1))

    def forget(self, name):
        (self.results / f"{name}.json").unlink(missing_ok=True)

    def kept(self, name):
        path = self.results / f"{name}.json"
        return json.loads(path.read_text()) if path.exists() else None
