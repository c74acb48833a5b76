using Plumb.Cli.Tests.Hosting;
using Plumb.Formats;

namespace Plumb.Cli.Tests.Faults;

public class KeptPiecesTests
{
    private static readonly KnownFit Fit = new(20_000, 10);

    [Fact]
    public void Restarted_nodes_are_sent_only_what_is_not_whole_on_their_disks_and_a_drop_clears_those()
    {
        // Nodes that come back are waited for this long, however slow the machine.
        using ProcessCluster cluster = new(nodes: 3, coordinatorArguments: ["--failure-timeout", "120"]);
        using Api api = new(cluster.Url);
        string x = cluster.Folder["x.npy"], y = cluster.Folder["y.npy"];
        MatrixFile.Write(x, Fit.X);
        MatrixFile.Write(y, Fit.Y);
        var pieceBytes = new FileInfo(x).Length / 4;
        Run("load", "x", x);
        var expected = Solve();
        Assert.Equal(4, Files().Length);
        Assert.Matches(@"ON DISK\n.* \d+(\.\d)? KiB\n", Run("status"));

        Assert.InRange(BytesSentAfterRestart(() => { }), 1, 2000);
        var sent = BytesSentAfterRestart(() =>
        {
            using var file = File.OpenWrite(Files()[0]);
            file.Position = 5000;
            file.Write("damage"u8);
        });
        Assert.InRange(sent, pieceBytes, pieceBytes + 2000);

        // The coordinator too. Its count starts again.
        cluster.Coordinator.Kill();
        cluster.StartCoordinator();
        cluster.WaitForNodes(3);
        Assert.Equal(expected, Solve());
        Assert.InRange(MatrixBytes(), 1, 2000);

        // One node hears of the drop, and the others are told when they return.
        cluster.Nodes[^2..].ForEach(node => node.Kill());
        Run("drop", "x");
        cluster.StartNode();
        cluster.StartNode();
        Wait.Until(() => Files() is [], () => string.Join(' ', Files()));

        string Run(params string[] arguments) =>
            PlumbCommand.Run([.. arguments, "--cluster", cluster.Url]).Succeeded().Output;

        string Solve() => Run("lstsq", "@x", y, "--refine", "0");

        string[] Files() => Directory.GetFiles(cluster.Folder.Root, "*.block", SearchOption.AllDirectories);

        double MatrixBytes() => api.Get("/v1/cluster").Json.GetProperty("traffic").Number("matrixBytes");

        double BytesSentAfterRestart(Action meanwhile)
        {
            var before = MatrixBytes();
            cluster.Nodes[^3..].ForEach(node => node.Kill());
            cluster.WaitForNodes(0);
            meanwhile();
            for (var count = 1; count <= 3; count++)
            {
                cluster.StartNode();
                cluster.WaitForNodes(count);
            }
            Assert.Equal(expected, Solve());
            return MatrixBytes() - before;
        }
    }

    [Fact]
    public void Status_says_why_a_node_holds_nothing()
    {
        using ProcessCluster cluster = new(nodes: 1);
        cluster.StartNode("--memory", "1MiB");
        cluster.StartNode("--memory", "100KiB");
        cluster.WaitForNodes(3);
        MatrixFile.Write(cluster.Folder["x.npy"], Fit.X);
        PlumbCommand.Run("load", "x", cluster.Folder["x.npy"], "--cluster", cluster.Url).Succeeded();

        var status = PlumbCommand.Run("status", "--cluster", cluster.Url).Succeeded().Output;

        Assert.Contains("holds nothing: @x has only 4 blocks", status);
        Assert.Matches(@"holds nothing: @x needs 39\d(\.\d)? KiB of --memory", status);
    }
}
