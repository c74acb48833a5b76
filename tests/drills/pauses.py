"""Members that stand still for a while, and members that have nothing to do."""

import signal
import time

from rig import Cluster, KnownFit, check, cpu_seconds, free_port

NODES = 4
REJOIN_SECONDS = 15

# Around the failure timeout of 8 s, some members have given up on the others and some have not.
PAUSE_SECONDS = (2, 5, 6.5, 7.25, 8, 9, 10, 12, 20, 70)

# Longer than any verdict that a pause can leave pending.
CALM_SECONDS = 10

IDLE_PERCENT = 1


def start_nodes(cluster):
    """Every other one comes back on the same port."""
    fixed = [["--listen", f"127.0.0.1:{free_port()}"] if index % 2 else [] for index in range(NODES)]
    nodes = [cluster.start_node(*options) for options in fixed]
    cluster.wait_for_nodes(NODES)
    return nodes


def pause(processes, seconds):
    for process in processes:
        process.send_signal(signal.SIGSTOP)
    time.sleep(seconds)
    for process in processes:
        process.send_signal(signal.SIGCONT)


def seconds_until_whole(cluster):
    """Until the last change: just after a pause, the coordinator still lists nodes that it is about to lose."""
    start = changed = time.monotonic()
    seen = None
    while True:
        view = cluster.get("/v1/cluster")
        statuses = [node["status"] for node in view["nodes"]]
        now = time.monotonic()
        if (statuses, view["traffic"]["nodesLost"]) != seen:
            seen, changed = (statuses, view["traffic"]["nodesLost"]), now
        if statuses == ["up"] * NODES and now - changed > CALM_SECONDS:
            return changed - start
        check(now - start < 120, f"the nodes are not back: {statuses}")
        time.sleep(0.1)


def pauses(settings):
    """Stops the coordinator, nodes or all for 2 to 70 s; each node must be back in 15 s, with the same bits."""
    fit = KnownFit(settings.folder, 20_000, 100)
    with Cluster(settings.plumb, settings.folder) as cluster:
        nodes = start_nodes(cluster)
        cluster.run("load", "X", fit.x)
        bits = cluster.solve(fit, matrix="@X")
        victims = {
            "the coordinator": [cluster.coordinator],
            "a node on a free port": nodes[:1],
            "a node on a fixed port": nodes[1:2],
            "all nodes": nodes,
            "every member": [cluster.coordinator, *nodes],
        }
        for seconds in settings.pauses or PAUSE_SECONDS:
            for name, processes in victims.items():
                lost_before = cluster.traffic()["nodesLost"]
                pause(processes, seconds)
                back = seconds_until_whole(cluster)
                lost = cluster.traffic()["nodesLost"] - lost_before
                print(f"{name}, paused for {seconds:g} s: {lost} lost, all up after {back:.1f} s")
                check(back <= REJOIN_SECONDS, f"that is more than {REJOIN_SECONDS} s")
                check(cluster.solve(fit, matrix="@X") == bits, "the bits differ")


def idle(settings):
    """Measures the share of a core that a coordinator and its nodes use between jobs."""
    fit = KnownFit(settings.folder, 20_000, 100)
    with Cluster(settings.plumb, settings.folder) as cluster:
        nodes = start_nodes(cluster)
        cluster.run("load", "X", fit.x)
        cluster.solve(fit, matrix="@X")

        # The runtime recompiles what has run 30 times, which for heartbeats takes a while.
        time.sleep(60)
        members = [cluster.coordinator, *nodes]
        start, before = time.monotonic(), [cpu_seconds(member) for member in members]
        time.sleep(60)
        elapsed = time.monotonic() - start
        percents = [100 * (cpu_seconds(member) - used) / elapsed for member, used in zip(members, before)]
        print(f"the coordinator: {percents[0]:.2f}% of a core")
        print(f"{NODES} nodes: {min(percents[1:]):.2f} to {max(percents[1:]):.2f}% each")
        check(max(percents) <= IDLE_PERCENT, f"that is more than {IDLE_PERCENT}%")
