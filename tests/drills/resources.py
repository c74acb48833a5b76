"""Busy cores, little memory and bad disks."""

import os
import time
from pathlib import Path

from rig import Cluster, KnownFit, check, cpu_seconds, peak_mib, wait_until

GROWTH_ALLOWED = 1.25


def busy(settings):
    """Every core busy for --seconds evicts no one; and what the processes burn when idle."""
    fit = KnownFit(settings.folder, settings.rows, 100)
    with Cluster(settings.plumb, settings.folder) as cluster:
        nodes = [cluster.start_node(threads=os.cpu_count()) for _ in range(3)]
        cluster.wait_for_nodes(3)
        cluster.run("load", "x", fit.x)
        start, jobs = time.monotonic(), 0
        while time.monotonic() - start < settings.seconds:
            jobs += 1
            cluster.solve(fit, "--sketch", "gaussian", "--sketch-size", 2000, "--seed", jobs, matrix="@x")
        check(cluster.traffic()["nodesLost"] == 0 and len(cluster.nodes()) == 3, "a node was evicted")
        load = sum(map(cpu_seconds, nodes)) / (time.monotonic() - start)
        print(f"{jobs} right answers in {time.monotonic() - start:.0f} s, with the nodes using {load:.1f} of {os.cpu_count()} cores; no node lost")
        time.sleep(3)
        before = cpu_seconds(nodes[0])
        time.sleep(10)
        print(f"an idle node uses {(cpu_seconds(nodes[0]) - before) * 10:.1f}% of a core")


def memory(settings):
    """A matrix three times the nodes' memory, at two sizes; the coordinator's peak must not follow."""
    peaks = []
    for rows in (settings.rows, 4 * settings.rows):
        fit = KnownFit(settings.folder, rows, 100)
        limit = int(fit.mib / 6)
        with Cluster(settings.plumb, settings.folder) as cluster:
            nodes = [cluster.start_node("--memory", f"{limit}MiB") for _ in range(2)]
            cluster.wait_for_nodes(2)
            start = time.monotonic()
            cluster.solve(fit)
            peaks.append(peak_mib(cluster.coordinator))
            print(
                f"{fit.mib:.0f} MiB on 2 × {limit} MiB: right in {time.monotonic() - start:.1f} s; "
                f"peaks: coordinator {peaks[-1]:.0f} MiB, a node {max(map(peak_mib, nodes)):.0f} MiB"
            )
    check(peaks[1] <= GROWTH_ALLOWED * peaks[0], "the coordinator's memory grew with n")


def disk(settings):
    """A node's disk that is too small, that fills up, and that damages a file. Needs root and unshare."""
    fit = KnownFit(settings.folder, 100_000, 100)
    small = Path(settings.folder, "small")
    small.mkdir()
    with Cluster(settings.plumb, settings.folder) as cluster:
        private_disk = ("unshare", "--mount", "sh", "-c", f'mount -t tmpfs -o size=100m tmpfs "{small}" && exec "$@"', "sh")
        node = cluster.start_node("--memory", "16MiB", wrapper=private_disk, state=small)
        cluster.wait_for_nodes(1)
        seen = Path(f"/proc/{node.pid}/root{small}")

        def expect_failure(name, phrase):
            client = cluster.start_fit(fit)
            check(client.wait() == 3 and phrase in cluster.log(client) and not Path(settings.folder, "h.npy").exists(), f"{name}: {cluster.log(client)}")
            print(f"{name}: exit 3, {cluster.log(client).strip()}")

        # With 61 MiB free the matrix fits on paper, but the node cannot fill its memory to the last byte.
        (seen / "filler").write_bytes(bytes(39 << 20))
        expect_failure("a disk that fills up", "No space left")
        (seen / "filler").write_bytes(bytes(80 << 20))
        time.sleep(2)
        expect_failure("a disk that is too small", "of disk free")
        (seen / "filler").unlink()
        time.sleep(2)

        cluster.run("load", "x", fit.x)
        expected = cluster.solve(fit, matrix="@x")
        for path in list(seen.glob("*/*.block")):
            with open(path, "r+b") as file:
                file.seek(9000)
                file.write(b"damage")
        check(cluster.solve(fit, matrix="@x") == expected, "other bits after a damaged file")
        wait_until(lambda: "is damaged" in cluster.log(node), "the node's report")
        print(f"a damaged block file: same bits; {cluster.log(node).splitlines()[-1]}")
