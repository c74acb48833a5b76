#!/usr/bin/python3
"""A factorization's bytes and communication time as nodes are added, on shaped links. Needs root and iproute2."""

import argparse
import json
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests" / "drills"))
from hosts import COORDINATOR, Network, rerun_in_private_network  # noqa: E402
from rig import Cluster, KnownFit, wait_until  # noqa: E402

M = 500
SKETCH_BYTES = 8 * M * (2 * M + 16)

# S, the preconditioner and X.
MOVED_BYTES = SKETCH_BYTES + 2 * 8 * M * M

# Of each Ethernet frame, this much is data.
PAYLOAD_SHARE = 1448 / 1514


def predicted_seconds(nodes: int, megabits: float) -> float:
    """The nodes exchange all but their own ranges, and the coordinator's link carries each range once."""
    return MOVED_BYTES * (1 + (nodes - 1) / nodes) / (PAYLOAD_SHARE * megabits * 1e6 / 8)


def factor_seconds(cluster: Any, seed: int) -> float:
    """A new seed makes the cluster factor again."""
    cluster.run("factor", "@a", "--seed", seed, "-o", "a.plumb", "--report", "report.json", "--quiet")
    return float(json.loads(Path(cluster.folder, "report.json").read_text())["seconds"]["factor"])


def coordinator_bytes(cluster: Any) -> int:
    traffic = cluster.traffic()
    return int(traffic["roundBytes"] + traffic["broadcastBytes"])


def measure(cluster: Any, network: Any, nodes: int, settings: argparse.Namespace) -> list[str]:
    free, shaped = [], []
    for seed in range(2, 2 + settings.repeats):
        network.shape(None)
        free.append(factor_seconds(cluster, seed))
        network.shape(settings.megabits)
        before, links_before = coordinator_bytes(cluster), network.node_bytes()
        shaped.append(factor_seconds(cluster, seed))
        counted = coordinator_bytes(cluster) - before
        busiest = max(after - earlier for after, earlier in zip(network.node_bytes(), links_before))
    network.shape(None)
    seconds = (min(free), min(shaped), min(shaped) - min(free), predicted_seconds(nodes, settings.megabits))
    return [f"{nodes}", f"{counted:,}", f"{busiest / SKETCH_BYTES:.1f}", *(f"{value:.2f} s" for value in seconds)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plumb", help="the executable")
    parser.add_argument("--nodes", nargs="*", type=int, default=[2, 4, 8, 16, 32])
    parser.add_argument("--megabits", type=float, default=200)
    parser.add_argument("--repeats", type=int, default=5)
    settings = parser.parse_args()
    if rerun_in_private_network(*sys.argv[1:]):
        return

    headings = ["nodes", "coordinator's bytes", "busiest node, in sketches", "free links", "shaped", "added", "model"]
    print("| " + " | ".join(headings) + " |\n" + "| --- " * len(headings) + "|")
    options = ("--insecure", "--data-root", ".", "--failure-timeout", "60")
    with tempfile.TemporaryDirectory(prefix="plumb-links-") as folder, Network() as network:
        # Just enough for 32 blocks.
        fit = KnownFit(folder, 68_000, M)
        plumb = os.path.abspath(settings.plumb)
        with Cluster(plumb, folder, *options, host=COORDINATOR) as cluster:
            for nodes in settings.nodes:
                while len(network.hosts) < nodes:
                    cluster.start_node(*options, wrapper=network.add_host())
                cluster.wait_for_nodes(nodes)
                cluster.run("load", "a", f"data:{fit.x.name}")
                wait_until(lambda: all(node["blocks"] for node in cluster.nodes()), "every node to be busy")
                print("| " + " | ".join(measure(cluster, network, nodes, settings)) + " |", flush=True)
                cluster.run("drop", "a")


main()
