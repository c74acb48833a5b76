using Plumb.Protocol;

namespace Plumb.Cli.Tests.Hosting;

/// <summary>However partials and broadcasts travel, the plain method gives the bits of one node alone.</summary>
public class DataPathTests
{
    private const int M = 200;
    private const long SketchBytes = 8L * M * ((2 * M) + 16);
    private const long SquareBytes = 8L * M * M;

    // Eight blocks.
    private static readonly KnownFit Fit = new(42_000, M);
    private static readonly Lazy<double[]> Alone = new(SolveAlone);

    [Theory]
    [InlineData(3)]
    [InlineData(8)]
    public void The_coordinator_gets_one_sketch_and_one_gram_matrix_and_sends_one_preconditioner(int count)
    {
        using EngineRig rig = new();
        for (var node = 0; node < count; node++)
            rig.AddNode();
        rig.WaitForNodes(count);
        using var matrix = rig.Hold(Fit);
        matrix.WaitUntilLoaded(null, default);

        Assert.Equal(Alone.Value, EngineRig.Solve(matrix, Fit, refinements: 0));

        var traffic = rig.Engine.Snapshot().Traffic;
        Assert.InRange(traffic.RoundBytes, SketchBytes + SquareBytes, 1.2 * (SketchBytes + SquareBytes));
        Assert.InRange(traffic.BroadcastBytes, SquareBytes, 1.01 * SquareBytes);
        rig.WaitFor(nodes => nodes.All(node => node.HasBulkPath && node.PeerBytes > SketchBytes));
        Assert.All(rig.Engine.Snapshot().Nodes, node => Assert.True(node.PeerBytes < 7 * SketchBytes));
        Fit.Check(EngineRig.Solve(matrix, Fit));
    }

    [Fact]
    public void With_only_the_coordinators_akka_port_open_data_takes_that_and_both_ends_say_so()
    {
        using EngineRig rig = new(advertise: OpenPort.Host);
        using OpenPort open = new(rig.Engine.Address.Port);
        rig.AddNode();
        rig.AddNode();
        rig.WaitForNodes(2);
        using var matrix = rig.Hold(Fit);

        Assert.Equal(Alone.Value, EngineRig.Solve(matrix, Fit, refinements: 0));

        Assert.All(rig.Engine.Snapshot().Nodes, node => Assert.False(node.HasBulkPath));
        Assert.Equal(4, rig.Log.Count(line => line.Contains("slower Akka link") && line.Contains("--bulk-port")));
    }

    [Fact]
    public void Where_nodes_cannot_reach_each_other_the_coordinator_merges_and_says_so()
    {
        using EngineRig rig = new();
        HostPort listen = new("127.0.0.1", FreePort.Take());
        using OpenPort open = new(listen.Port);
        rig.AddNode(node => node with { Network = node.Network with { Listen = listen, Advertise = OpenPort.Host } });
        rig.AddNode();
        rig.WaitForNodes(2);
        using var matrix = rig.Hold(Fit);
        matrix.WaitUntilLoaded(null, default);

        Assert.Equal(Alone.Value, EngineRig.Solve(matrix, Fit, refinements: 0));

        Assert.Single(rig.Log, line => line.Contains("the coordinator merges in its place"));
    }

    [Fact]
    public void Under_tls_nodes_merge_among_themselves_too()
    {
        using ScratchFolder folder = new();
        PlumbCommand.Run("certs", folder.Root).Succeeded();
        using EngineRig rig = new(tls: TlsIdentity.Load(folder.Root));
        rig.AddNode();
        rig.AddNode();
        rig.WaitForNodes(2);
        using var matrix = rig.Hold(Fit);
        matrix.WaitUntilLoaded(null, default);

        Assert.Equal(Alone.Value, EngineRig.Solve(matrix, Fit, refinements: 0));

        rig.WaitFor(nodes => nodes.All(node => node.HasBulkPath && node.PeerBytes > SketchBytes));
    }

    private static double[] SolveAlone()
    {
        using EngineRig rig = new();
        rig.AddNode();
        using var matrix = rig.Hold(Fit);
        Assert.Equal(8, matrix.Partition.Blocks);
        return EngineRig.Solve(matrix, Fit, refinements: 0);
    }
}
