"""Nodes that merge among themselves, keep their pieces, and count their memory."""

import signal
import time
from pathlib import Path

import numpy as np

from hosts import COORDINATOR, Network, rerun_in_private_network
from rig import Cluster, KnownFit, check, free_port, peak_mib, wait_until

# Without refinement, any change in the order of the sums shows in the answer.
PLAIN = ("--method", "direct", "--refine", "0")


def plain_bits(cluster, client):
    check(client.wait() == 0, f"the job failed: {cluster.log(client)}")
    return b"".join(Path(cluster.folder, name).read_bytes() for name in ("h.npy", "r.npy"))


def resident_mib(process):
    return int(Path(f"/proc/{process.pid}/status").read_text().split("VmRSS:")[1].split()[0]) / 1024


def tree(settings):
    """kill -9 of one of eight nodes that merge and relay, in each phase and in mid-exchange. Needs root."""
    if rerun_in_private_network(settings.plumb, "tree"):
        return
    fit = KnownFit(settings.folder, 70_000, 500)
    options = ("--insecure", "--failure-timeout", "4")
    with Network() as network, Cluster(settings.plumb, settings.folder, *options, host=COORDINATOR) as cluster:
        hosts = [network.add_host() for _ in range(8)]
        nodes = [cluster.start_node("--insecure", wrapper=host) for host in hosts]
        cluster.wait_for_nodes(8)
        cluster.run("load", "x", fit.x)
        cluster.solve(fit, matrix="@x")
        again = (*PLAIN, "--seed", "2")
        expected = plain_bits(cluster, cluster.start_fit(fit, *again, matrix="@x"))

        # Slow links make the exchanges last. The counter that is watched tells which one is under way.
        network.shape(20)
        moments = (
            ("sketch", None, "while the sketch is computed"),
            ("sketch", "roundBytes", "while the sketch is merged"),
            ("gram", "broadcastBytes", "while the preconditioner is relayed"),
            ("gram", "roundBytes", "while X is merged"),
            ("output", None, "while the output is written"),
        )
        for victim, (phase, counter, moment) in enumerate(moments):
            client = cluster.start_fit(fit, *again, matrix="@x")
            check(cluster.catch_phase(client, phase), f"the phase {phase} was not seen")
            if counter:
                before = cluster.traffic()[counter]
                wait_until(lambda: cluster.traffic()[counter] > before + 200_000, moment, interval=0.005)
            nodes[victim].kill()
            check(client.poll() is None, "the job was over before the kill")
            network.shape(None)
            check(plain_bits(cluster, client) == expected, f"other bits after a kill {moment}")
            print(f"killed {moment}: same bits; {cluster.traffic()['blocksRedone']} blocks redone so far")
            nodes[victim] = cluster.start_node("--insecure", wrapper=hosts[victim])
            wait_until(lambda: [node["blocks"] for node in cluster.nodes()] == [4] * 8, "even shares")
            network.shape(20)


def firewall(settings):
    """A firewall that drops the bulk ports: jobs take the Akka link, with the same bits. Needs root."""
    if rerun_in_private_network(settings.plumb, "firewall"):
        return
    fit = KnownFit(settings.folder, 70_000, 200)
    answers = []
    with Network() as network:
        hosts = [network.add_host() for _ in range(3)]
        cases = (
            ("all ports open", None, "joined with"),
            ("the nodes' bulk port closed", 7403, "the coordinator merges in its place"),
            ("the coordinator's too", 7402, "slower Akka link"),
        )
        for name, port, words in cases:
            if port:
                network.close_port(port)
            options = ("--insecure", "--bulk-port", "7402")
            with Cluster(settings.plumb, settings.folder, *options, host=COORDINATOR) as cluster:
                for host in hosts:
                    cluster.start_node("--insecure", "--bulk-port", "7403", wrapper=host)
                cluster.wait_for_nodes(3)
                cluster.solve(fit)
                answers.append(plain_bits(cluster, cluster.start_fit(fit, *PLAIN)))
                check(answers[-1] == answers[0], f"other bits with {name}")
                check(words in cluster.log(cluster.coordinator), f"the log is silent with {name}")
                print(f"{name}: same bits, and the log says '{words}'")


def kept(settings):
    """Every node is killed or stopped, and starts again: no piece of a named matrix is sent."""
    fit = KnownFit(settings.folder, settings.rows, 100)
    with Cluster(settings.plumb, settings.folder) as cluster:
        addresses = [f"127.0.0.1:{free_port()}" for _ in range(3)]
        nodes = [cluster.start_node("--listen", address) for address in addresses]
        cluster.wait_for_nodes(3)
        cluster.run("load", "x", fit.x)
        cluster.solve(fit, matrix="@x")
        expected = plain_bits(cluster, cluster.start_fit(fit, *PLAIN, matrix="@x"))
        for way, pause in ((signal.SIGKILL, 0), (signal.SIGKILL, 15), (signal.SIGTERM, 0)):
            before = cluster.traffic()["matrixBytes"]
            for node in nodes:
                node.send_signal(way)
            for node in nodes:
                node.wait()
            time.sleep(pause)
            client = cluster.start_fit(fit, *PLAIN, matrix="@x")
            nodes = []
            for address in addresses:
                nodes.append(cluster.start_node("--listen", address))
                time.sleep(2)
            check(plain_bits(cluster, client) == expected, "other bits after the restart")
            sent = cluster.traffic()["matrixBytes"] - before
            check(sent < 20_000, f"{sent:,} bytes were sent")
            print(f"{way.name}, back 2 s apart after {pause} s: same bits; {sent:,} bytes of orders, and no piece")
            cluster.wait_for_nodes(3)


def cramped(settings):
    """A named matrix that fits only in a node's memory and disk together. Needs root and unshare."""
    fit = KnownFit(settings.folder, 100_000, 100)
    small = Path(settings.folder, "small")
    small.mkdir()
    private_disk = ("unshare", "--mount", "sh", "-c", f'mount -t tmpfs -o size=45m tmpfs "{small}" && exec "$@"', "sh")
    with Cluster(settings.plumb, settings.folder) as cluster:
        node = cluster.start_node("--memory", "64MiB", wrapper=private_disk, state=small)
        cluster.wait_for_nodes(1)
        cluster.run("load", "x", fit.x)
        cluster.solve(fit, matrix="@x")
        check("stay in memory alone" in cluster.log(node), "the node did not say that its disk is full")
        print(f"{fit.mib:.0f} MiB on 64 MiB of memory and 45 MiB of disk: right, and the node says what it cannot keep")


def named(settings):
    """24 named matrices of m = 2000 on a node with --memory 512MiB and 8 threads, and then a drop of them all."""
    limit, allowance, m, n = 512, 250, 2000, 8000
    random = np.random.default_rng(1)
    with Cluster(settings.plumb, settings.folder) as cluster:
        node = cluster.start_node("--memory", f"{limit}MiB", threads=8)
        cluster.wait_for_nodes(1)
        at_start = resident_mib(node)
        path = Path(settings.folder, "a.npy")
        for number in range(24):
            np.save(path, random.integers(-9, 10, (n, m), dtype=np.int8))
            cluster.run("load", f"a{number}", path)
        held = cluster.nodes()[0]
        print(f"the node holds {held['bytes'] >> 20} MiB, and counted a peak of {held['peakBytes'] >> 20} MiB")
        print(f"resident at most: node {peak_mib(node):.0f} MiB, coordinator {peak_mib(cluster.coordinator):.0f} MiB")
        check(peak_mib(node) <= limit + allowance, "the node took too much")
        for number in range(24):
            cluster.run("drop", f"a{number}")
        time.sleep(5)
        print(
            f"after the drops: node {resident_mib(node):.0f} MiB ({at_start:.0f} at its start), "
            f"coordinator {resident_mib(cluster.coordinator):.0f} MiB")
        check(resident_mib(node) <= at_start + 100, "the node did not give its memory back")
        check(not list(Path(settings.folder).glob("nodes/*/*.block")), "pieces are left on the disk")
