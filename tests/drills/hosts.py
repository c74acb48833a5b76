"""Hosts of their own for a cluster's nodes, as network namespaces on one switch. Needs root, iproute2 and unshare."""

import os
import subprocess
import sys

COORDINATOR = "10.75.0.1"
INSIDE = "PLUMB_PRIVATE_NETWORK"


def run(command):
    subprocess.run(command.split(), check=True)


def rerun_in_private_network(*arguments):
    """Runs this program again, where it sees no network but its own. False if this is that run."""
    if os.environ.get(INSIDE) == "1":
        return False
    command = ["unshare", "--net", sys.executable, sys.argv[0], *map(str, arguments)]
    if subprocess.run(command, env=os.environ | {INSIDE: "1"}).returncode != 0:
        raise SystemExit("FAILED: in the private network")
    return True


class Network:
    """This process is on the coordinator's host. Every host has one link to the switch."""

    def __init__(self):
        self.switch = f"plumb-{os.getpid()}-switch"
        self.hosts = []

    def __enter__(self):
        run(f"ip netns add {self.switch}")
        run(f"ip -n {self.switch} link add hub type bridge")
        run(f"ip -n {self.switch} link set hub up")
        self.plug("", 0)
        return self

    def __exit__(self, *_):
        for name in (*self.hosts, self.switch):
            run(f"ip netns delete {name}")

    def add_host(self):
        """Returns what to put before a command, to run it there."""
        name = f"plumb-{os.getpid()}-{len(self.hosts)}"
        run(f"ip netns add {name}")
        self.hosts.append(name)
        self.plug(f"-n {name}", len(self.hosts))
        return ("ip", "netns", "exec", name)

    def plug(self, where, port):
        run(f"ip {where} link add eth0 type veth peer name port{port} netns {self.switch}")
        run(f"ip -n {self.switch} link set port{port} master hub up")
        run(f"ip {where} address add 10.75.0.{port + 1}/24 dev eth0")
        run(f"ip {where} link set eth0 up")
        run(f"ip {where} link set lo up")

    def places(self):
        return ["", *(f"-n {name}" for name in self.hosts)]

    def shape(self, megabits):
        """Holds every link to that many Mbit/s each way, or with None lets it run free."""
        limit = f"tbf rate {megabits}mbit burst 64kb latency 200ms" if megabits else "pfifo"
        for port, where in enumerate(self.places()):
            run(f"tc {where} qdisc replace dev eth0 root {limit}")
            run(f"tc -n {self.switch} qdisc replace dev port{port} root {limit}")

    def close_port(self, port):
        """Every host drops what comes to that TCP port, without a word, as a firewall does."""
        for where in self.places():
            run(f"ip {where} rule add ipproto tcp sport {port} blackhole")

    def node_bytes(self):
        """What each node's link has carried, both ways, with all headers."""
        command = ["ip", "netns", "exec", self.switch, "cat", "/proc/net/dev"]
        lines = subprocess.check_output(command, text=True).splitlines()[2:]
        counts = {name.strip(): fields.split() for name, fields in (line.split(":") for line in lines)}
        return [int(counts[f"port{i}"][0]) + int(counts[f"port{i}"][8]) for i in range(1, len(self.hosts) + 1)]
