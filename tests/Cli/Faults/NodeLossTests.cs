using Plumb.Blocks;
using Plumb.Cli.Tests.Hosting;

namespace Plumb.Cli.Tests.Faults;

/// <summary>
/// Nodes are real processes. A victim is frozen just before the round starts, so the coordinator sends it work that is
/// then lost.
/// </summary>
public class NodeLossTests
{
    private const double FailureSeconds = 3;
    private static readonly KnownFit Fit = new(20_000, 10);

    [Fact]
    public async Task A_node_killed_in_each_phase_changes_no_bit()
    {
        using EngineRig rig = new(FailureSeconds);
        var nodes = Enumerable.Range(0, 3).Select(_ => rig.StartNode()).ToList();
        rig.WaitForNodes(3);
        double[] expected;
        using (var calm = rig.Hold(Fit))
        {
            expected = EngineRig.Solve(calm, Fit);
            Fit.Check(expected);
        }

        Replace(nodes[0]);
        using var matrix = rig.Hold(Fit);
        List<string> phases = [];
        var killing = Task.CompletedTask;
        var answer = EngineRig.Solve(matrix, Fit, round =>
        {
            var phase = round.WritesOutput ? "Output" : round.GetType().Name.Replace("Round", "");
            if (round is InspectRound || phases.Contains(phase))
                return;
            phases.Add(phase);
            killing.Wait();
            matrix.WaitUntilLoaded(null, default);
            rig.WaitFor(up => up.Count == 3 && up.All(node => node.Blocks > 0 && IsAlive(node.Address)));
            var rounds = rig.Engine.Snapshot().Traffic.Rounds;
            nodes[0].Process.Signal("STOP");
            killing = Then(() => rig.Engine.Snapshot().Traffic.Rounds > rounds, () => Replace(nodes[0]));
        });

        await killing;
        Assert.Equal(expected, answer);
        Assert.Superset(new HashSet<string> { "Sketch", "Gram", "Product", "Output" }, phases.ToHashSet());
        Assert.True(rig.Engine.Snapshot().Traffic.BlocksRedone >= phases.Count);

        bool IsAlive(string address) => nodes.Exists(live => live.Address == address);

        void Replace((PlumbProcess Process, string) victim)
        {
            nodes.Add(rig.StartNode());
            nodes.Remove(victim);
            victim.Process.Kill();
        }
    }

    [Fact]
    public async Task A_node_killed_while_it_holds_a_partial_or_relays_a_broadcast_changes_no_bit()
    {
        KnownFit fit = new(4000, 200);
        using EngineRig rig = new(failureSeconds: 20);
        var nodes = Enumerable.Range(0, 4).Select(_ => rig.StartNode()).ToList();
        rig.WaitForNodes(4);
        using var matrix = rig.Hold(fit);
        var expected = EngineRig.Solve(matrix, fit, refinements: 0);
        var killing = Task.CompletedTask;

        var answer = EngineRig.Solve(matrix, fit, refinements: 0, before: round =>
        {
            if (round is not (SketchRound or GramRound))
                return;

            // The frozen node holds the round up. In the sketch another dies; of the Gram round it is a relay.
            var start = DateTimeOffset.UtcNow;
            var (frozen, victim) = round is SketchRound ? (nodes[0], nodes[1]) : (nodes[0], nodes[0]);
            frozen.Process.Signal("STOP");
            killing = Then(
                () => rig.Engine.Timeline().Any(span =>
                    span.Address == victim.Address && span.Start > start && (span.End is not null || victim == frozen)),
                () =>
                {
                    victim.Process.Kill();
                    if (victim != frozen)
                        frozen.Process.Signal("CONT");
                });
        });

        await killing;
        Assert.Equal(expected, answer);
        Assert.True(rig.Engine.Snapshot().Traffic is { NodesLost: 2, BlocksRedone: >= 2 });
    }

    [Fact]
    public void Two_nodes_of_three_killed_at_once_change_no_bit_and_a_frozen_one_returns()
    {
        using EngineRig rig = new(FailureSeconds);
        var nodes = Enumerable.Range(0, 3).Select(_ => rig.StartNode().Process).ToList();
        rig.WaitForNodes(3);
        using var matrix = rig.Hold(Fit);
        var expected = EngineRig.Solve(matrix, Fit);
        Fit.Check(expected);

        nodes[0].Signal("STOP");
        Assert.Equal(expected, EngineRig.Solve(matrix, Fit));
        nodes[0].Signal("CONT");
        rig.WaitFor(up => up.Count == 3 && up.All(node => node.Blocks > 0));

        Assert.Equal(expected, EngineRig.Solve(matrix, Fit, round =>
        {
            if (round is GramRound)
                nodes[..2].ForEach(node => node.Kill());
        }));
        rig.WaitForNodes(1);
    }

    private static Task Then(Func<bool> condition, Action act) => Task.Factory.StartNew(
        () =>
        {
            Wait.Until(condition, () => "the moment to strike");
            act();
        },
        TaskCreationOptions.LongRunning);
}

public class NodeStopTests
{
    private static readonly KnownFit Fit = new(20_000, 10);

    [Fact]
    public void A_node_that_gets_SIGTERM_hands_its_blocks_over_and_with_none_left_a_job_fails_clearly()
    {
        using EngineRig rig = new(workerWait: TimeSpan.FromSeconds(2));
        var nodes = Enumerable.Range(0, 2).Select(_ => rig.StartNode().Process).ToList();
        rig.WaitForNodes(2);
        using var matrix = rig.Hold(Fit);
        var expected = EngineRig.Solve(matrix, Fit);
        Fit.Check(expected);

        Assert.Equal(expected, EngineRig.Solve(matrix, Fit, round =>
        {
            if (round is GramRound)
                nodes[0].Signal("TERM");
        }));
        nodes[0].WaitForExit().Succeeded();
        rig.WaitFor(up => up is [{ Blocks: 4 }]);
        Assert.Equal(0, rig.Engine.Snapshot().Traffic.BlocksRedone);

        nodes[1].Signal("TERM");
        nodes[1].WaitForExit().Succeeded();
        var failure = Assert.Throws<ClusterException>(() => EngineRig.Solve(matrix, Fit));
        Assert.Contains("no worker node was up for 2 s", failure.Message);
        Assert.Empty(Directory.GetFileSystemEntries(rig.Folder.Root));
    }
}
