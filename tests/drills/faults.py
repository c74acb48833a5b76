"""Processes that die."""

import time

from rig import Cluster, KnownFit, check

ALLOWANCE_SECONDS = 20

# A dense sketch, and more refinement than the problem needs, make each phase last long enough to be seen.
SLOW = ("--sketch", "gaussian", "--method", "direct", "--refine", "4")


def kills(settings):
    """kill -9 of a node in each phase, of two nodes in three, and of every node."""
    fit = KnownFit(settings.folder, settings.rows, 100)
    with Cluster(settings.plumb, settings.folder, "--worker-wait", "5") as cluster:
        nodes = [cluster.start_node() for _ in range(3)]
        cluster.wait_for_nodes(3)
        expected = cluster.solve(fit, *SLOW)
        start = time.monotonic()
        cluster.solve(fit, *SLOW)
        calm = time.monotonic() - start
        print(f"no fault: {calm:.1f} s")
        for phase, victims in (("load", 1), ("sketch", 1), ("gram", 1), ("refine", 1), ("output", 1), ("sketch", 2)):
            for _ in range(5):
                start, client = time.monotonic(), cluster.start_fit(fit, *SLOW)
                if cluster.catch_phase(client, phase):
                    break
            else:
                check(False, f"the phase {phase} is too short to catch; raise --rows")
            for _ in range(victims):
                nodes.pop(0).kill()
            check(cluster.finish_fit(fit, client) == expected, f"other bits after a kill in {phase}")
            extra = time.monotonic() - start - calm
            print(f"{victims} killed in {phase}: same bits, {extra:.1f} s more")
            check(extra < ALLOWANCE_SECONDS + calm, "recovery was slow")
            cluster.wait_for_nodes(3 - victims)
            nodes += [cluster.start_node() for _ in range(victims)]
            cluster.wait_for_nodes(3)

        client = cluster.start_fit(fit, *SLOW)
        check(cluster.catch_phase(client, "load"), "the job was not seen")
        for node in nodes:
            node.kill()
        check(client.wait() == 3, f"with no node left: {cluster.log(client)}")
        print(f"all killed: exit 3, {cluster.log(client).strip()}")


def restart(settings):
    """kill -9 of the coordinator: the nodes find the next one by themselves."""
    fit = KnownFit(settings.folder, settings.rows, 100)
    with Cluster(settings.plumb, settings.folder) as cluster:
        for _ in range(2):
            cluster.start_node()
        cluster.wait_for_nodes(2)
        cluster.run("load", "x", fit.x)
        expected = cluster.solve(fit, matrix="@x")
        cluster.coordinator.kill()
        cluster.coordinator.wait()
        cluster.start_coordinator()
        seconds = cluster.wait_for_nodes(2)
        check(cluster.solve(fit, matrix="@x") == expected, "other bits after a restart")
        print(f"both nodes were back after {seconds:.1f} s; @x gives the same bits")
