using System.Runtime.CompilerServices;
using Plumb.Coordinator.Engine;
using Plumb.Node;
using Plumb.Node.Settings;
using Plumb.Operators;
using Plumb.Protocol;

namespace Plumb.Cli.Backends;

/// <summary>
/// A coordinator and its nodes in one process: the same actor systems as anywhere, over TCP on loopback. All have
/// joined when the constructor returns.
/// </summary>
internal sealed class InProcessCluster : IDisposable
{
    // Members of one process never die alone, so silence means only that the machine is overloaded.
    private static readonly NetworkOptions Network =
        new(HostPort.FreeLoopback) { FailureTimeout = TimeSpan.FromMinutes(2) };

    private readonly CancellationTokenSource _stop = new();
    private readonly Task[] _nodes;

    /// <param name="threads">For all the nodes together, as is the default memory.</param>
    public InProcessCluster(int workers, int threads, OperatorCatalog operators, CancellationToken cancellation)
    {
        Engine = ClusterEngine.Start(new(Network) { WorkerWait = Network.FailureTimeout });
        NodeOptions alone = new(Engine.Address, Network);
        NodeOptions options = alone with
        {
            Threads = (threads + workers - 1) / workers,
            MemoryBytes = alone.MemoryBytes / workers,
            Operators = operators,
            HandOverTimeout = TimeSpan.Zero,
        };
        _nodes = [.. Enumerable.Range(0, workers).Select(_ => StartNode(options))];

        // A node that ends has failed to start, and the wait for it would be in vain.
        using var abandon = CancellationTokenSource.CreateLinkedTokenSource(cancellation, _stop.Token);
        _ = Task.WhenAny(_nodes).ContinueWith(_ => _stop.Cancel(), TaskScheduler.Default);
        try
        {
            Engine.WaitForNodes(workers, abandon.Token);
        }
        catch
        {
            Dispose();
            ThrowIfNodeFailed();
            throw;
        }
    }

    public ClusterEngine Engine { get; }

    /// <summary>For a spare core, while the command reads its options and opens its files.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void WarmUp() => ClusterWarmUp.Run();

    public void Dispose()
    {
        _stop.Cancel();
        Task stopped = Task.WhenAll([Engine.DisposeAsync().AsTask(), .. _nodes]);
        stopped.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
    }

    /// <summary>On a thread of its own: starting an actor system blocks, and would starve the pool it needs.</summary>
    private Task StartNode(NodeOptions options) => Task.Factory.StartNew(
        () => WorkerNode.RunAsync(options, _stop.Token),
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default).Unwrap();

    private void ThrowIfNodeFailed() => Array.Find(_nodes, node => node.IsFaulted)?.GetAwaiter().GetResult();
}
