namespace Plumb.Cli.Tests.Faults;

public class PauseTests
{
    [SkippableFact]
    public void A_coordinator_that_wakes_hears_at_once_of_the_node_that_gave_up_on_it()
    {
        Skip.If(OperatingSystem.IsWindows(), "This test needs signals.");
        using ProcessCluster cluster = new(1, ["--failure-timeout", "3600"]);
        var node = cluster.Nodes[0];
        node.WaitForText("joined");
        cluster.Coordinator.Signal("STOP");
        node.WaitForText("lost the coordinator");

        // Its next life would notice that the last is gone, and say so.
        node.Signal("TERM");
        node.WaitForExit().Succeeded();
        cluster.Coordinator.Signal("CONT");
        cluster.WaitForNodes(0);
    }
}
