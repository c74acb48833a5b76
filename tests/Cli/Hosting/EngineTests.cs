using Plumb.Coordinator.Engine;
using Plumb.Data;
using Plumb.Formats;
using Plumb.Kernels;
using Plumb.Protocol;

namespace Plumb.Cli.Tests.Hosting;

public class EngineTests
{
    private static readonly KnownFit Small = new(2000, 8);

    [Fact]
    public void A_matrix_three_times_the_memory_is_streamed_with_the_same_bits_and_survives_a_damaged_file()
    {
        const long Memory = 12 << 20;
        KnownFit fit = new(200_000, 48);
        Assert.True(fit.X.Shape.Entries * sizeof(double) > 3 * 2 * Memory);
        using EngineRig rig = new();
        rig.AddNode(node => node with { MemoryBytes = Memory });
        rig.AddNode(node => node with { MemoryBytes = Memory });
        rig.WaitForNodes(2);
        using var matrix = rig.Hold(fit);
        matrix.WaitUntilLoaded(null, default);
        rig.WaitFor(nodes => nodes.All(node => node.DiskBytes > 2 * Memory && node.ResidentBytes is > 0 and <= Memory));
        var damaged = Directory.GetFiles(rig.Folder.Root, "*.block", SearchOption.AllDirectories)[0];
        using (var file = File.OpenWrite(damaged))
        {
            file.Position = 5000;
            file.Write("damage"u8);
        }

        var streamed = EngineRig.Solve(matrix, fit);
        fit.Check(streamed);
        Assert.Contains(rig.Log, line => line.Contains($"{damaged} is damaged"));

        rig.AddNode(node => node with { MemoryBytes = 1000 * Memory, Threads = 12 });
        rig.WaitFor(nodes => nodes.Count == 3 && nodes.All(node => node.DiskBytes == 0 && node.Blocks == Share(node)));
        Assert.Equal(streamed, EngineRig.Solve(matrix, fit));

        matrix.Dispose();
        rig.WaitFor(nodes => nodes.All(node => node.Blocks == 0 && node.ResidentBytes == 0));

        // The large node takes every block.
        int Share(NodeSnapshot node) => node.MemoryLimit > Memory ? matrix.Partition.Blocks : 0;
    }

    [Fact]
    public void An_operator_is_made_in_place_however_large()
    {
        using EngineRig rig = new();
        rig.AddNode(node => node with { MemoryBytes = 1 << 20 });
        DataOrigin.Operator paper = new("operator:paper?rows=100&columns=20000000000&condition=1e8");
        using var matrix = rig.Engine.Hold("A", paper, null, default);
        matrix.WaitUntilLoaded(null, default);
        var snapshot = rig.Engine.Snapshot();
        Assert.True(snapshot.Nodes is [{ Blocks: 32, Bytes: 0, ResidentBytes: 0, DiskBytes: 0 }]);
        Assert.True(snapshot.Traffic.MatrixBytes < 10_000);
    }

    [Fact]
    public void What_cannot_fit_is_refused_with_the_sizes_before_anything_is_read()
    {
        using EngineRig rig = new();
        rig.AddNode(node => node with { MemoryBytes = 16 << 20 });
        Assert.Matches("needs .* MiB of --memory .* 1000×1000000 .* largest has 16 MiB", Refusal(1000, 1_000_000));
        Assert.Matches("takes 7276 TiB, but .* 16 MiB of memory and .* of disk", Refusal(100, 10_000_000_000_000));

        string Refusal(long m, long n)
        {
            DataOrigin.Streamed origin = new(new Unreadable(new(m, n, Field.Real, MatrixKind.Dense, m * n)));
            return Assert.Throws<ClusterException>(() => rig.Engine.Hold("A", origin, null, default)).Message;
        }
    }

    [Fact]
    public void Nodes_read_shared_shards_write_the_output_and_notice_a_changed_file()
    {
        using EngineRig rig = new();
        var root = Directory.CreateDirectory(rig.Folder["root/x"]).Parent.FullName;
        foreach (var (name, first, count) in new[] { ("shard2.npy", 0, 700), ("shard10.csv", 700, 1300) })
            MatrixFile.Write(Path.Combine(root, "x", name), new DenseData(Small.X.View.SliceRows(first, count)));
        MatrixFile.Write(Path.Combine(root, "y.npy"), Small.Y);
        NpySlices.Create(Path.Combine(root, "r.npy"), Small.Y.Shape);
        rig.AddNode();
        rig.AddNode(node => node with { DataRoot = new(root) });
        rig.AddNode(node => node with { DataRoot = new(root) });
        rig.WaitForNodes(3);

        DataOrigin.Shared x = new("x", ReadOptions.Default);
        using var matrix = rig.Engine.Hold("X", x, null, default);
        var y = x with { Path = "y.npy" };
        var answer = EngineRig.Solve(matrix, Small, y: y, output: new OutputTarget.Shared("r.npy"));
        using var residual = MatrixFile.Read(Path.Combine(root, "r.npy"), ReadOptions.Default);
        Small.Check([.. answer[..8], .. residual.ToDense().Values.Span()]);
        Assert.True(rig.Engine.Snapshot().Traffic is { VectorBytes: 0, MatrixBytes: < 4000 });
        Assert.Throws<InvalidInputException>(() => rig.Engine.Describe(x with { Path = "../root/y.npy" }, default));

        File.SetLastWriteTimeUtc(Path.Combine(root, "x", "shard2.npy"), DateTime.UtcNow.AddHours(1));
        using var again = rig.Engine.Restore("X", x, matrix.Partition);
        var refusal = Assert.Throws<InvalidInputException>(() => again.WaitUntilLoaded(null, default));
        Assert.Contains("has changed", refusal.Message);
    }

    [Fact]
    public void Nodes_return_to_a_restarted_coordinator_and_give_the_same_bits()
    {
        using EngineRig rig = new(failureSeconds: 5);
        rig.AddNode();
        rig.AddNode();
        var matrix = rig.Hold(Small);
        var before = EngineRig.Solve(matrix, Small);
        Small.Check(before);
        rig.Restart();
        Assert.Contains("stopping", Assert.Throws<ClusterException>(() => EngineRig.Solve(matrix, Small)).Message);

        using var restored = rig.Engine.Restore("X", new DataOrigin.Streamed(Small.X), matrix.Partition);
        Assert.Equal(before, EngineRig.Solve(restored, Small));
        rig.WaitForNodes(2);
    }

    [Fact]
    public async Task Jobs_pass_one_that_is_stuck_and_a_failed_or_cancelled_one_leaves_nothing_behind()
    {
        using EngineRig rig = new();
        rig.AddNode();
        using var matrix = rig.Hold(Small);
        using ManualResetEventSlim stuck = new(), release = new();
        OutputTarget.Streamed full = new((_, _) =>
        {
            stuck.Set();
            release.Wait();
            throw new IOException("No space left on device");
        });
        var slow = OnThread(() => EngineRig.Solve(matrix, Small, output: full));
        Assert.True(stuck.Wait(Wait.Patience));
        try
        {
            var others = Enumerable.Range(0, 8).Select(_ => OnThread(() => EngineRig.Solve(matrix, Small)));
            Assert.All(await Task.WhenAll(others).WaitAsync(Wait.Patience), Small.Check);
        }
        finally
        {
            release.Set();
        }

        Assert.Contains("No space left", (await Assert.ThrowsAsync<ClusterException>(() => slow)).Message);
        using CancellationTokenSource cancel = new();
        OutputTarget.Streamed cancelling = new((_, _) => cancel.Cancel());
        Assert.Throws<OperationCanceledException>(
            () => EngineRig.Solve(matrix, Small, output: cancelling, cancellation: cancel.Token));

        var matrixBytes = Small.X.Shape.Entries * sizeof(double);
        rig.WaitFor(nodes => nodes[0].ResidentBytes >= matrixBytes && nodes[0].ResidentBytes < matrixBytes + 1000);
    }

    [Fact]
    public void A_rounds_traffic_does_not_grow_with_n()
    {
        using EngineRig rig = new();
        rig.AddNode();
        rig.AddNode();
        rig.WaitForNodes(2);
        Assert.InRange(BytesPerRound(new(200_000, 30)) / BytesPerRound(new(2000, 30)), 0.7, 1.3);

        double BytesPerRound(KnownFit fit)
        {
            using var matrix = rig.Hold(fit);
            matrix.WaitUntilLoaded(null, default);
            var before = rig.Engine.Snapshot().Traffic;
            fit.Check(EngineRig.Solve(matrix, fit));
            var after = rig.Engine.Snapshot().Traffic;
            double bytes = after.RoundBytes + after.BroadcastBytes - before.RoundBytes - before.BroadcastBytes;
            return bytes / (after.Rounds - before.Rounds);
        }
    }

    [Fact]
    public void Only_a_node_with_the_clusters_certificate_joins()
    {
        using ScratchFolder folder = new();
        PlumbCommand.Run("certs", folder["ours"]).Succeeded();
        PlumbCommand.Run("certs", folder["theirs"]).Succeeded();
        TlsIdentity ours = TlsIdentity.Load(folder["ours"]), theirs = TlsIdentity.Load(folder["theirs"]);
        using EngineRig rig = new(tls: ours);

        // This stranger trusts the coordinator, so it is the coordinator that must refuse.
        var trusting = theirs with { Authorities = ours.Authorities };
        rig.AddNode(node => node with { Network = node.Network with { Tls = trusting }, Threads = 2 });
        rig.AddNode(node => node with { Network = node.Network with { Tls = null }, Threads = 3 });
        rig.AddNode();
        using var matrix = rig.Hold(Small);
        Small.Check(EngineRig.Solve(matrix, Small));
        Wait.Until(() => Complaints() >= 2 || rig.Engine.Snapshot().Nodes.Count > 1, () => "both strangers to report");
        Assert.Equal(1, Assert.Single(rig.Engine.Snapshot().Nodes).Threads);

        int Complaints() => rig.Log.Count(line => line.Contains("no answer from a coordinator"));
    }

    private static Task<double[]> OnThread(Func<double[]> work) =>
        Task.Factory.StartNew(work, TaskCreationOptions.LongRunning);

    private sealed record Unreadable(MatrixShape Shape) : IMatrixSource
    {
        public MatrixData Read(Axis axis, long start, long count) => throw new InvalidOperationException("read");

        public void Dispose()
        {
        }
    }
}
