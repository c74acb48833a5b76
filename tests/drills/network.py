"""Nodes on hosts of their own, with mutual TLS. Needs root, iproute2 and unshare; it touches no network but its own."""

import os
import signal
import subprocess
import sys
import time

from faults import SLOW
from rig import Cluster, KnownFit, check, wait_until

HUB = "10.74.0.1"


def ip(command):
    subprocess.run(["ip", *command.split()], check=True)


def network(settings):
    """A partition that heals, a short one, a frozen node, and nodes without the certificate."""
    if os.environ.get("PLUMB_DRILL_INSIDE") != "1":
        command = ["unshare", "--net", sys.executable, sys.argv[0], settings.plumb, "network", "--rows", str(settings.rows)]
        check(subprocess.run(command, env=os.environ | {"PLUMB_DRILL_INSIDE": "1"}).returncode == 0, "the network drill")
        return

    for command in ("link set lo up", "link add hub type bridge", f"address add {HUB}/24 dev hub", "link set hub up"):
        ip(command)
    hosts = []
    try:
        for i in range(4):
            host = f"plumb-drill-{os.getpid()}-{i}"
            ip(f"netns add {host}")
            hosts.append(host)
            ip(f"link add port{i} type veth peer name eth0 netns {host}")
            ip(f"link set port{i} master hub up")
            for command in (f"address add 10.74.0.{i + 2}/24 dev eth0", "link set eth0 up", "link set lo up"):
                ip(f"-n {host} {command}")
        drill(settings, [("ip", "netns", "exec", host) for host in hosts])
    finally:
        for host in hosts:
            ip(f"netns delete {host}")


def drill(settings, hosts):
    fit = KnownFit(settings.folder, settings.rows, 100)
    for name in ("ours", "theirs"):
        subprocess.run([settings.plumb, "certs", name], check=True, capture_output=True, cwd=settings.folder)
    with Cluster(settings.plumb, settings.folder, "--tls", "ours", host=HUB) as cluster:
        nodes = [cluster.start_node("--tls", "ours", wrapper=host) for host in hosts[:3]]
        strangers = [cluster.start_node(*options, wrapper=hosts[3]) for options in (("--tls", "theirs"), ("--insecure",))]
        for stranger in strangers:
            wait_until(lambda: "no answer" in cluster.log(stranger), "a stranger to report")
            check("joined" not in cluster.log(stranger), "a stranger joined")
            stranger.kill()
        cluster.wait_for_nodes(3)
        print("a node with another authority's certificate, and one with none, could not join")
        expected = cluster.solve(fit, *SLOW)

        faults = (
            ("partition of one node", lambda: ip("link set port0 nomaster"), lambda: ip("link set port0 master hub")),
            ("partition of two nodes", lambda: [ip(f"link set port{i} nomaster") for i in (1, 2)], lambda: [ip(f"link set port{i} master hub") for i in (1, 2)]),
            ("frozen node", lambda: nodes[1].send_signal(signal.SIGSTOP), lambda: nodes[1].send_signal(signal.SIGCONT)),
        )
        for name, begin, end in faults:
            client = cluster.start_fit(fit, *SLOW)
            check(cluster.catch_phase(client, "sketch"), "the job was not seen")
            begin()
            check(cluster.finish_fit(fit, client) == expected, f"other bits after a {name}")
            end()
            print(f"{name}: same bits, and all three were back {cluster.wait_for_nodes(3):.1f} s after it ended")

        lost, client = cluster.traffic()["nodesLost"], cluster.start_fit(fit, *SLOW)
        check(cluster.catch_phase(client, "load"), "the job was not seen")
        ip("link set port0 nomaster")
        time.sleep(2)
        ip("link set port0 master hub")
        check(cluster.finish_fit(fit, client) == expected and cluster.traffic()["nodesLost"] == lost, "a short partition")
        print("partition of 2 s: same bits, and no node lost")
