using Plumb.Coordinator.Engine;
using Plumb.Data;
using Plumb.Formats;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Cli.Tests.Hosting;

public class NodeMemoryTests
{
    private const int M = 400;
    private const long SketchBytes = 8L * M * ((2 * M) + 16);
    private static readonly KnownFit Fit = new(8000, M);

    [Fact]
    public void Work_pushes_pieces_to_disk_and_changes_no_bit()
    {
        const long Memory = 30 << 20;
        using EngineRig rig = new();
        rig.AddNode(node => node with { MemoryBytes = 100 * Memory });
        double[] expected;
        using (var roomy = rig.Hold(Fit))
            expected = EngineRig.Solve(roomy, Fit, refinements: 0);

        using EngineRig tight = new();
        tight.AddNode(node => node with { MemoryBytes = Memory });
        using var matrix = tight.Hold(Fit);
        matrix.WaitUntilLoaded(null, default);
        tight.WaitFor(nodes => nodes[0] is { ResidentBytes: > 25_600_000, DiskBytes: 0 });

        Assert.Equal(expected, EngineRig.Solve(matrix, Fit, refinements: 0));

        tight.WaitFor(nodes => nodes[0].DiskBytes > 0);
        Assert.InRange(tight.Engine.Snapshot().Nodes[0].PeakBytes, 3 * SketchBytes, Memory);
    }

    [Fact]
    public void A_job_beyond_the_nodes_memory_runs_with_a_warning_that_counts_its_own_sketch()
    {
        using ProcessCluster cluster = new(nodes: 1, nodeArguments: ["--memory", "24MiB"]);
        string x = cluster.Folder["x.npy"], y = cluster.Folder["y.npy"];
        MatrixFile.Write(x, Fit.X);
        MatrixFile.Write(y, Fit.Y);
        string[] fit = ["lstsq", x, y, "--cluster", cluster.Url];

        var usual = PlumbCommand.Run(fit).Succeeded();
        var large = PlumbCommand.Run([.. fit, "--sketch-size", "4000"]).Succeeded();

        Assert.DoesNotContain("--memory", usual.Error);
        Assert.Matches(@"the sketch round takes \d\d(\.\d)? MiB on node .* beyond its --memory of 24 MiB", large.Error);
        Assert.Equal(usual.Output, large.Output);
    }

    [Fact]
    public void A_job_for_which_the_machine_has_no_room_is_refused_with_the_sizes_before_a_piece_is_sent()
    {
        using EngineRig rig = new();
        rig.AddNode(node => node with { MemoryBytes = long.MaxValue / 4 });

        // One sketch takes a third of this machine. A node has three at its peak, and the coordinator one.
        var m = (long)Math.Sqrt(MachineMemory.LimitBytes / 3.0 / 16);
        DataOrigin.Operator paper = new($"operator:paper?rows={m}&columns={4 * m}&condition=10");
        JobPlan plan = new(
            new(JobCommand.Factor), rig.Engine.Describe(paper, default), new Dictionary<Role, MatrixShape>());

        var refusal = Assert.Throws<ClusterException>(() => rig.Engine.Hold("A", paper, null, default, (plan, false)));

        Assert.Matches("sketch round .* needs .*iB of memory for node .* container has .*iB", refusal.Message);
        Assert.Equal(0, rig.Engine.Snapshot().Traffic.MatrixBytes);
    }

    [Theory]
    [InlineData(1 << 30)]
    [InlineData(16 << 20)]
    public void A_shared_npy_file_is_mapped_gives_a_copys_bits_and_may_be_replaced_but_not_changed(long memory)
    {
        using EngineRig rig = new();
        var root = Directory.CreateDirectory(rig.Folder["root"]).FullName;
        var path = Path.Combine(root, "x.npy");
        MatrixFile.Write(path, Fit.X);
        rig.AddNode(node => node with { DataRoot = new(root), MemoryBytes = memory });
        double[] expected;
        using (var copied = rig.Hold(Fit))
            expected = EngineRig.Solve(copied, Fit, refinements: 0);

        using var matrix = rig.Engine.Hold("X", new DataOrigin.Shared("x.npy", ReadOptions.Default), null, default);
        Assert.Equal(expected, EngineRig.Solve(matrix, Fit, refinements: 0));

        // No copy of a piece is on the disk, though not all fit the smaller memory.
        Wait.Until(() => Directory.GetFiles(rig.Folder.Root, "*.block", SearchOption.AllDirectories) is [], () => "");
        File.Move(path, path + ".old");
        File.WriteAllText(path, "another file");
        Assert.Equal(expected, EngineRig.Solve(matrix, Fit, refinements: 0));

        using (FileStream file = new(path + ".old", FileMode.Open, FileAccess.Write, FileShare.ReadWrite))
            file.SetLength(1000);
        var refusal = Assert.Throws<InvalidInputException>(() => EngineRig.Solve(matrix, Fit));
        Assert.Contains("x.npy: the file has changed", refusal.Message);
    }
}
