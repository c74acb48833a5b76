using System.Collections.Concurrent;
using Plumb.Blocks;
using Plumb.Coordinator.Engine;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Node;
using Plumb.Node.Settings;
using Plumb.Problem;
using Plumb.Protocol;
using Plumb.Running;

namespace Plumb.Cli.Tests.Hosting;

/// <summary>
/// An engine in the test's own process, so that a test can act at an exact round, with nodes inside that process or
/// outside it.
/// </summary>
internal sealed class EngineRig : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly List<Task> _inside = [];
    private readonly List<PlumbProcess> _outside = [];
    private readonly EngineOptions _options;

    public EngineRig(
        double failureSeconds = 60,
        TlsIdentity tls = null,
        TimeSpan? workerWait = null,
        string advertise = null)
    {
        HostPort listen = new("127.0.0.1", FreePort.Take());
        NetworkOptions network = new(listen) { FailureTimeout = TimeSpan.FromSeconds(failureSeconds), Tls = tls };
        network = network with { Advertise = advertise };
        _options = new(network) { WorkerWait = workerWait ?? Wait.Patience, Log = (_, line) => Log.Enqueue(line) };
        Engine = ClusterEngine.Start(_options);
    }

    public ClusterEngine Engine { get; private set; }

    public ScratchFolder Folder { get; } = new();

    public ConcurrentQueue<string> Log { get; } = [];

    public void Restart()
    {
        Engine.DisposeAsync().AsTask().Wait();
        Engine = ClusterEngine.Start(_options);
    }

    public void AddNode(Func<NodeOptions, NodeOptions> change = null)
    {
        var network = _options.Network with { Listen = HostPort.FreeLoopback, Advertise = null };
        NodeOptions options = new(Engine.Address, network)
        {
            Threads = 1,
            StateDirectory = Folder.Root,
            HandOverTimeout = TimeSpan.Zero,
            Log = _options.Log,
        };
        _inside.Add(Task.Factory.StartNew(Run, TaskCreationOptions.LongRunning).Unwrap());

        Task Run() => WorkerNode.RunAsync(change?.Invoke(options) ?? options, _stop.Token);
    }

    public (PlumbProcess Process, string Address) StartNode()
    {
        var address = $"127.0.0.1:{FreePort.Take()}";
        var process = PlumbProcess.Start(
            "node", "--join", $"{Engine.Address}", "--listen", address, "--threads", "1", "--state-dir", Folder.Root);
        _outside.Add(process);
        return (process, address);
    }

    public void WaitFor(Func<IReadOnlyList<NodeSnapshot>, bool> condition) => Wait.Until(
        () => condition(Engine.Snapshot().Nodes),
        () => $"the nodes: {string.Join('\n', Engine.Snapshot().Nodes)}\n{string.Join('\n', Log)}");

    public void WaitForNodes(int count) =>
        WaitFor(nodes => nodes.Count == count && nodes.All(node => node.Status == "up"));

    public HeldMatrix Hold(KnownFit fit) => Engine.Hold("X", new DataOrigin.Streamed(fit.X), null, default);

    /// <summary>The solution and then the residual. The callback comes before each round.</summary>
    /// <param name="refinements">With 0, any change in the order of the sums shows in the answer.</param>
    public static double[] Solve(
        HeldMatrix matrix,
        KnownFit fit,
        Action<Round> before = null,
        DataOrigin y = null,
        OutputTarget output = null,
        int? refinements = null,
        CancellationToken cancellation = default)
    {
        FactorOptions options = new() { Method = SolveMethod.Direct, Refinements = refinements };
        JobSpec spec = new(JobCommand.Lstsq) { WantResidual = true, Options = options };
        Dictionary<Role, MatrixShape> shapes = new() { [Role.Vectors] = fit.Y.Shape };
        JobPlan plan = new(spec, matrix.Partition.Shape, shapes);
        var residual = DenseView.Allocate(Field.Real, 1, plan.N);
        output ??= new OutputTarget.Streamed(
            (first, slice) => slice.CopyTo(residual.SliceColumns(first, slice.Columns)));
        Dictionary<Role, DataOrigin> operands = new() { [Role.Vectors] = y ?? new DataOrigin.Streamed(fit.Y) };
        using var blocks = matrix.Bind("job", plan, operands, output);
        var h = new Job(plan).Run(new Watched(blocks, before), cancellation).Result.Value;
        return [.. Enumerable.Range(0, plan.M).Select(j => h[0, j].Real), .. residual.Values.Span()];
    }

    public void Dispose()
    {
        _stop.Cancel();
        foreach (var process in _outside)
            process.Dispose();
        Task.WaitAll([Engine.DisposeAsync().AsTask(), .. _inside]);
        _stop.Dispose();
        Folder.Dispose();
    }

    private sealed class Watched(IColumnBlocks blocks, Action<Round> before) : IColumnBlocks, IJobHost
    {
        public IColumnBlocks Blocks => this;

        public DenseView? LongOutput => null;

        public DenseView ReadShort(OperandPlan operand) => throw new InvalidOperationException("All is long here.");

        public void Dispose()
        {
        }

        public void Run(Round round, LongArray<double> total, Action<double> progress, CancellationToken cancellation)
        {
            before?.Invoke(round);
            blocks.Run(round, total, progress, cancellation);
        }
    }
}
